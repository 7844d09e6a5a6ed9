"""Figures and the PDF, drawn from results alone."""
