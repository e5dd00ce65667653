"""The plan as JSON. Its schema, plan.schema.json, is a folder up, where the manual says it is."""
