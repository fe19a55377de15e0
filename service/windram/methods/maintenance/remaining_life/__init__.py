"""The work that costs least until a farm retires, within its crane and its budget."""
