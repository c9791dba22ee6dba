"""Small things that every layer needs: progress, words, time and threads.

Nothing here imports another part of pfd.
"""
