description: "Gallery: a snow crystal from a graph, in which a star is made of six fronds"
params: {angle: pi/3, side: 0.36, step: 0.74}
maps:
  - {from: frond, to: frond, p: 0.56, color: 1, color_speed: 0.25, affine: [[step, 0, 0], [0, step, 1 - step]]}
  - {from: frond, to: frond, p: 0.19, color: 0.3, color_speed: 0.5, affine: [[side*cos(angle), -side*sin(angle), 0], [side*sin(angle), side*cos(angle), 0.3]]}
  - {from: frond, to: frond, p: 0.19, color: 0.3, color_speed: 0.5, affine: [[side*cos(angle), side*sin(angle), 0], [-side*sin(angle), side*cos(angle), 0.3]]}
  - {from: frond, to: frond, p: 0.03, color: 0, color_speed: 0.5, affine: [[0.03, 0, 0], [0, 0.3, 0]]}
  - {from: star, to: frond, p: 0.03, color: 1, color_speed: 0.9, affine: [[0.09, 0, 0], [0, 0.09, 1]]}
  - {from: frond, to: star, color_speed: 0, affine: [[0.8, 0, 0], [0, 1, 0]]}
  - {from: frond, to: star, color_speed: 0, affine: [[0.4, -sqrt(3)/2, 0], [0.4*sqrt(3), 0.5, 0]]}
  - {from: frond, to: star, color_speed: 0, affine: [[-0.4, -sqrt(3)/2, 0], [0.4*sqrt(3), -0.5, 0]]}
  - {from: frond, to: star, color_speed: 0, affine: [[-0.8, 0, 0], [0, -1, 0]]}
  - {from: frond, to: star, color_speed: 0, affine: [[-0.4, sqrt(3)/2, 0], [-0.4*sqrt(3), -0.5, 0]]}
  - {from: frond, to: star, color_speed: 0, affine: [[0.4, sqrt(3)/2, 0], [-0.4*sqrt(3), 0.5, 0]]}
driver: {type: graph}
render: {states: [star]}
image: {palette: frost, background: dark, supersample: 2}
