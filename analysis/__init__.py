"""The mathematics of uncertainty. Nothing here reads or writes anything."""
