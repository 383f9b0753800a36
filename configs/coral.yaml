description: "Gallery: a sea fan; a recurrent system remembers which way a branch last bent"
maps:
  - {from: left, to: left, p: 0.45, color: 0, color_speed: 0.25, affine: [[0.69, -0.27, -0.02], [0.27, 0.69, 0.3]]}
  - {from: left, to: right, p: 0.55, color: 0.8, color_speed: 0.25, affine: [[0.74, 0.17, 0.02], [-0.17, 0.74, 0.27]]}
  - {from: right, to: left, p: 0.53, color: 0.3, color_speed: 0.25, affine: [[0.72, -0.2, -0.03], [0.2, 0.72, 0.26]]}
  - {from: right, to: right, p: 0.43, color: 1, color_speed: 0.25, affine: [[0.62, 0.36, 0.02], [-0.36, 0.62, 0.28]]}
  - {from: right, to: right, p: 0.04, color: 0, color_speed: 0.9, affine: [[0.012, 0, 0], [0, 0.4, -0.1]]}
driver: {type: recurrent}
image: {size: 2400x2000, palette: autumn, background: dark, supersample: 2}
