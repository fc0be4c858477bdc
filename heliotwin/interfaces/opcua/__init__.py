"""OPC UA: the link to a lab, its pre-flight check, and a server for emulated labs."""
