description: "Gallery: northern lights over a lake; a graph hangs an uneven measure on the line in folded curtains"
params: {phase: 3, fold: 1.3, slant: 0.5}
maps:
  # A measure on [0, 1] that is uneven at every scale, and gives the curtains their rays.
  - {from: rays, to: rays, p: 0.355, color_speed: 0, complex: 0.31*z}
  - {from: rays, to: rays, p: 0.225, color_speed: 0, complex: 0.31 + 0.29*z}
  - {from: rays, to: rays, p: 0.42, color_speed: 0, complex: 1 - 0.4*z}
  # Curtain i winds away over the ground. A point climbs it by t, and is seen in perspective.
  - name: curtain
    from: rays
    to: sky
    p: 0.62
    count: 4
    weight: 1/(1 + abs(i - 2))
    random: {t: [0, 1], hem: [0, 1]}
    color: 0.08 + 0.9*t^2
    color_speed: 1
    complex: >-
      away = 0.5*17^(re(z)^1.15); q = 9*sqrt(away) + phase + 2.1*i;
      folds = sqrt(away)*(0.45*sin(0.6*q) + 0.17*cis(1.7*q) + 0.06*cis(-4.3*q)) + 0.018*cis(13*q);
      ground = (0.95*i - 2.6)*(0.7 + 0.2*away) + slant*(away - 1) + I*away + fold*folds;
      height = 1 - (0.3 + 0.08*sin(23*q) + 0.1*sin(3*q))*log(1 - t) + 0.008*log(hem);
      (re(ground) + I*(height - 0.09*im(ground)))/(im(ground) + 0.3*height)
  - name: star
    from: rays
    to: sky
    p: 0.007
    count: 4000
    weight: i^-0.7
    random: {t: [0, 1], a: [0, 2*pi]}
    color: 0
    color_speed: 1
    complex: 3.2*hash(i) - 1.6 + 2.4*I*hash(i + 5000) + 0.0008*i^-0.15*t/sqrt(1.01 - t)*cis(a)
  - {name: dusk, from: rays, to: sky, p: 0.113, random: {s: [-1.6, 1.6], t: [0, 1]}, color: 0.5 + 0.2*(1 - t), color_speed: 1, complex: s + I*(0.03 + 0.09*s^2 - 0.25*log(t))}
  - {name: glow, from: sky, to: sky, p: 0.06, random: {t: [0, 1], a: [0, 2*pi]}, color: 0.4, color_speed: 0.4, complex: z - 0.12*log(t)*cis(a)}
  - name: lake
    from: sky
    to: sky
    p: 0.2
    random: {t: [-1, 1]}
    color_speed: 0
    formula: [x + 0.012*y*sin(90/(abs(y) + 0.3) + 2*t), -abs(y)*(1 + 0.025*t)]
driver: {type: graph}
# The mountains and their reflection hide a point by sending it out of view.
final:
  complex: >-
    ridge = 0.215 + 0.09*re(z)^2;
    for k < 9 { ridge = ridge - 0.1*0.47^k*abs(sin(2.6*2.13^k*re(z) + 1.7*k + 0.4)); }
    if(abs(im(z)) < ridge, 9*I, z)
render: {states: [sky], quality: 400}
view: {x: [-1.3, 1.3], y: [-0.46, 1.38]}
image:
  size: 2400x1700
  mix: rgb
  palette: "#e0ffe0, 0.1:#60ff90, 0.4:#10d8a0, 0.65:#3070f0, 0.85:#b040e0, #f03090"
  background: "#03040c"
  supersample: 2
  brightness: 1.9
  knee: 0.6
  gamma: 1.4
  line_weight: 1
