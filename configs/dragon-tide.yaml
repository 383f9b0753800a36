description: "Gallery: Heighway's dragon, lit by holds that favour runs of two and three"
maps:
  - {color: 0, color_speed: 0.3, affine: [[0.5, -0.5, 0], [0.5, 0.5, 0]]}
  - {color: 1, color_speed: 0.3, affine: [[-0.5, -0.5, 1], [0.5, -0.5, 0]]}
driver:
  type: semi-markov
  transition: [[0, 1], [1, 0]]
  hold: [{weight: k^2 * 0.42^k}, {weight: "if(k == 2, 0.05, 1) * 0.6^k"}]
image: {size: 2400x1700, palette: ocean, background: dark, supersample: 2, gamma: 1.9}
