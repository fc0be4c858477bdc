"""Labs in the loop: their configs, rigs, emulators and coupling."""
