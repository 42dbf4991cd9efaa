"""What a run sends out while it goes on."""
