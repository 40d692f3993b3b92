"""The generating function of a model that ``solve()`` refuses, as users see it."""
