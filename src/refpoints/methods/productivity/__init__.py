"""How productivity has changed: each year's points, and the causes of their change."""
