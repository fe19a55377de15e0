"""The distributions of failures, downtime and cost of a turbine or a farm. Start at `risk.assess_risk`."""
