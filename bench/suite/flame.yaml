# Built as artists' flames are: several variations a map, a final transform, and faint veils.
maps:
  - {p: 1.4, color: 0.05, color_speed: 0.3, affine: [[0.69, -0.52, 0.12], [0.52, 0.69, -0.21]], variations: {linear: 0.8, spherical: 0.12, swirl: 0.05}}
  - {p: 0.5, color: 0.95, affine: [[0.9, 0.25, -0.35], [-0.25, 0.9, 0.2]], variations: {julian: {w: 0.85, power: 5, dist: -1}}}
  - {p: 0.4, color: 0.6, affine: [[0.35, 0.1, 0.55], [-0.1, 0.35, 0.3]], variations: {disc: 0.6, sinusoidal: 0.25}}
  - {p: 0.1, color: 0.35, affine: [[0.3, 0, 0], [0, 0.3, 0]], variations: {bubble: 0.3, gaussian_blur: 0.02}}
final: {affine: [[1, 0, 0], [0, 1, 0]], variations: {linear: 0.7, eyefish: 0.3}}
walk: {burn_in: 15, length: 10000, scatter: 1, escape: 1e10}
view: {x: [-1.6, 1.6], y: [-1.6, 1.6]}
image: {mix: rgb, palette: ember}
