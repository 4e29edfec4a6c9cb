"""ThermoML, the IUPAC standard in which the NIST archive is kept."""
