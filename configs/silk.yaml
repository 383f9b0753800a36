description: "Gallery: threads of silk, from flame variations that are held for a while"
maps:
  - {color: 0, color_speed: 0.09, affine: [[0.72, -0.66, 0.03], [0.66, 0.72, -0.02]], variations: {linear: 0.95, swirl: 0.035}}
  - {color: 1, color_speed: 0.85, affine: [[1.1, 0.2, 0.3], [-0.1, 0.3, 0.7]], variations: {sinusoidal: 0.9, spherical: 0.3}}
driver:
  type: semi-markov
  transition: [[0, 1], [0.9, 0.1]]
  hold: [{geometric: 0.93}, {pmf: [1]}]
image: {palette: orchid, background: dark, supersample: 2, smooth: 1.5}
