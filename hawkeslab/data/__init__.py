"""Readers, downloads, trading sessions and the paper's filter of trades."""
