"""The sweep study: what would change the answer?"""
