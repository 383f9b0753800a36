description: "Gallery: a shell whose chambers are set by how long the turn is held"
params: {turn: 0.42, shrink: 0.955}
maps:
  - {name: turn, color: 0.05, color_speed: 0.045, affine: [[shrink*cos(turn), -shrink*sin(turn), 0], [shrink*sin(turn), shrink*cos(turn), 0]]}
  - {name: bud, color: 1, color_speed: 0.7, affine: [[0.1, -0.17, 1], [0.17, 0.1, 0]]}
driver:
  type: semi-markov
  transition: [[0.1, 0.9], [0.9, 0.1]]
  hold: [{weight: "0.925^k"}, {pmf: [1]}]
image: {palette: ember, background: dark, supersample: 2, gamma: 2.6}
