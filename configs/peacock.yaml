description: "Gallery: a peacock's train; a feather is drawn unseen, and then a turn by the golden angle is held"
params: {shrink: 0.979, stay: 0.968, lean: 0.35, curl: 0.9}
maps:
  - {name: line, opacity: 0, random: {t: [0, 1]}, color_speed: 0, complex: t^1.25}
  # Barb i is the line, curved and set on the shaft. The last ones crowd together to make the eye.
  - name: barb
    opacity: 0
    count: 200
    weight: 0.3 + 2*(i/200)^3
    color_speed: 0
    complex: >-
      share = i/201; along = 1 - (1 - share)^2.6; tuft = hash(2*floor(i/6) + mod(i, 2)) - 0.5;
      length = 0.36*sqrt(along + 0.03)*(1 + 0.25*hash(i));
      curve = (0.25 + 0.5*share)*(1 - share^6) + tuft*(0.9*(1 - share) + 0.4*z^3);
      barb = length*z*cis(0.85*(1 - share^2.5) - curve*z/2);
      0.66*along + re(barb) + I*cos(pi*i)*im(barb)
  # The feather is painted by the distance from its eye, and bent into an arc.
  - name: bend
    opacity: 0
    color: d = hypot((x - 0.77)/1.15, y); if(d < 0.11, 5.5*d, min(0.358 + 2.2*d, 1))
    color_speed: 1
    complex: 5 + 11*cis(lean)*(exp(I*curl*z) - 1)/(I*curl)
  - {name: turn, color_speed: 0, complex: shrink*cis(-2.39996)*z}
driver:
  type: semi-markov
  transition: [[0, 0.98, 0.02, 0], [0, 0, 1, 0], [0, 0, 0, 1], [1, 0, 0, 0]]
  hold: [{pmf: [1]}, {pmf: [1]}, {pmf: [1]}, {weight: k*stay^k}]
render: {quality: 300}
view: {x: [-3.2, 3.2], y: [-2.4, 6.6]}
image:
  size: 1700x2400
  mix: rgb
  palette: >-
    #2010b0, 0.12:#2030ff, 0.2:#10d0ff, 0.28:#20ffd0, 0.34:#ff8020, 0.45:#ffb040, 0.52:#ffe880,
    0.58:#a040d0, 0.66:#40d880, 0.76:#10a8c0, 0.9:#2050f0, #4030e0
  background: dark
  supersample: 2
  brightness: 1.3
  knee: 0.012
  gamma: 1.3
  line_weight: 1
