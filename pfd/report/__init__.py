"""Pictures of a result: one HTML page, or a matplotlib figure.

Each component is drawn in three steps, which `scene` puts together. `window` chooses the part that
fits in a picture. `placement` gives its vertices points: by their cells (`grid`, `planes`), by the
shapes of their factors (`frames`, `layout`) or by their distances (`stress`). `layers` gives each
edge and vertex its look. `page` and `figure` then paint the scene, and `words` says what it shows.
"""
