description: "Gallery: an infinite family of translucent petals, each a bent copy of one forking vein"
params: {tilt: 0.7, fall: 0.979, fork: 0.27, cup: 0.9, width: 0.6, opening: 0.032}
maps:
  # A flat petal, with x across it and y along it: two halves, the fork that joins them, and a skin.
  - {from: petal, to: petal, p: 0.385, color: 0.75, color_speed: 0.15, formula: [x/2 - 1/2, fork + (1 - fork)*y]}
  - {from: petal, to: petal, p: 0.385, color: 0.75, color_speed: 0.15, formula: [x/2 + 1/2, fork + (1 - fork)*y]}
  - {from: petal, to: petal, p: 0.05, random: {t: [-1, 1]}, color: 0.8, color_speed: 1, formula: [t*abs(t)*(3 - 2*abs(t))/2, fork*abs(t)]}
  - {from: petal, to: petal, p: 0.18, random: {s: [-1, 1], t: [0, 1]}, color: 0.1, color_speed: 1, formula: [s, sqrt(t)]}
  # Petal i is cupped and ruffled, raised, turned by i golden angles, and seen from the side.
  - from: petal
    to: flower
    p: 0.91
    count: inf
    weight: fall^(2.5*i)
    color: 1 - 0.85*fall^(0.8*i)*y^0.8
    color_speed: 0.9
    complex: >-
      u = re(z); v = im(z);
      r = v*(1 - 0.2*u^2 - 0.2*u^8 + v^3*(0.025*sin(7*u + 3*i) + 0.008*sin(19*u + i)));
      flat = r*cis(width*u*(1.25 - 0.4*v^2));
      lift = cup*(0.35*re(flat)^2 + 0.6*im(flat)^2) + 0.06*r^4*sin(6*u + 5*i) + 0.015*r^6*sin(17*u + 2*i);
      side = fall^i*(re(flat) + I*lift)*cis(0.8 - 1.25*exp(-opening*i) + 0.2*hash(i));
      top = (re(side) + 0.05 + I*fall^i*im(flat))*cis(2.39996*i);
      re(top) + I*(im(top)*cos(tilt) + im(side)*sin(tilt))
  # The stamens. Beyond t = 1 is the anther at the tip.
  - from: petal
    to: flower
    p: 0.04
    count: 144
    random: {t: [0, 1.7], a: [0, 2*pi]}
    color: 1
    color_speed: 1
    complex: >-
      s = min(t, 1); top = 0.2*sqrt(i/144)*(0.3 + 0.7*s^2)*cis(2.39996*i);
      height = s*(0.33 - 0.14*i/144 + 0.04*hash(i));
      re(top) + I*(im(top)*cos(tilt) + height*sin(tilt)) + 0.009*(t - s)*cis(a)
  # The light at the heart.
  - {from: petal, to: flower, p: 0.05, random: {t: [0, 1], a: [0, 2*pi]}, color: 1, color_speed: 1, complex: 0.13*I + 0.19*sqrt(-log(t))*cis(a)}
driver: {type: graph}
final: {complex: z*cis(-0.3)}
render: {states: [flower], quality: 300}
view: {x: [-1.1, 0.98], y: [-0.98, 1.1]}
image:
  palette: "#4a50ff, 0.2:#9a50ff, 0.4:#f040b0, 0.6:#ff4860, 0.8:#ff9040, #ffe0a0"
  background: dark
  supersample: 2
  brightness: 1.3
  knee: 0.6
  gamma: 1.5
  highlight: 1.2
  line_weight: 1
