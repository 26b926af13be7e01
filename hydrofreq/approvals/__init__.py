"""Approvals: who accepted a station's or a site's figures, and whether those still stand.

An approval is a record and no cryptographic signature: whoever can write the file can write one.
"""
