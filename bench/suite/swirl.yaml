maps:
  - {p: 0.5, affine: [[0.62, -0.41, 0.2], [0.41, 0.62, -0.1]], variations: {swirl: 0.4, spherical: 0.3, linear: 0.4}}
  - {p: 0.3, affine: [[0.5, 0.1, -0.5], [-0.1, 0.5, 0.3]], variations: {julian: {w: 0.8, power: 3, dist: -1}}}
  - {p: 0.2, affine: [[0.4, 0, 0.4], [0, 0.4, 0.5]]}
symmetry: {rotation: 3}
view: {x: [-3, 3], y: [-3, 3]}
image: {mix: rgb}
