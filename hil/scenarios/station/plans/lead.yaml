# A long shunting lead. М1 faces east, and М2, М3 and М4 west.
#
#  ├─ ІП ─ М1 ─ АП ─ М2 ─ БП ─ 1СП ─ М4 ─ 3СП ─ М3 ─ ВП ─ ГП ─┤
#                               └─ ТП ─┤   └──┤
strilka: 1
name: Lead
timings: {release: 120}
track:
  - {from: west, to: a, section: ІП, length: 300}
  - {from: a, to: b, section: АП, length: 100}
  - {from: b, to: c, section: БП, length: 100}
  - {from: c, to: 1.toe, section: 1СП, length: 15}
  - {from: 1.plus, to: d, section: 1СП, length: 50}
  - {from: 1.minus, to: t, section: 1СП, length: 50}
  - {from: t, to: dock, section: ТП, length: 100}
  - {from: d, to: 3.toe, section: 3СП, length: 15}
  - {from: 3.plus, to: e, section: 3СП, length: 50}
  - {from: 3.minus, to: shed, section: 3СП, length: 90}
  - {from: e, to: f, section: ВП, length: 100}
  - {from: f, to: east, section: ГП, length: 100}
sections:
  ІП: {kind: track}
signals:
  М1: {kind: shunt, at: a, into: АП}
  М2: {kind: shunt, at: b, into: АП}
  М3: {kind: shunt, at: e, into: 3СП}
  М4: {kind: shunt, at: d, into: 1СП}
