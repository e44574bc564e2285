"""From a Model to a FoodWeb."""
