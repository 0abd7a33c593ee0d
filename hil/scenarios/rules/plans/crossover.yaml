# Two tracks joined by paired points, and a third that crosses the upper one on a diamond.
#
#                                      ┌─ КП ─┤
#  АЛ ─ А ─ АП ───── 4СП ─ М4 ─────── ХСП ─ А1 ─┤
#                    /        ├─ СП ─ М6 ┘
#  БЛ ─ Б ─ БП ─── 2СП ─ М2 ─ Б1 ─┤
strilka: 1
name: Crossover
timings: {cancel_train: 120, release: 120}
track:
  - {from: westA, to: a0, section: АЛ, length: 600}
  - {from: a0, to: a1, section: АП, length: 100}
  - {from: a1, to: 4.plus, section: 4СП, length: 50}
  - {from: 4.toe, to: a2, section: 4СП, length: 15}
  - {from: a2, to: a3, section: ХСП, length: 120}
  - {from: a3, to: stopA, section: А1, length: 300}
  - {from: westB, to: b0, section: БЛ, length: 600}
  - {from: b0, to: b1, section: БП, length: 100}
  - {from: b1, to: 2.toe, section: 2СП, length: 15}
  - {from: 2.plus, to: b2, section: 2СП, length: 50}
  - {from: b2, to: endB, section: Б1, length: 300}
  - {from: 2.minus, to: j, section: 2СП, length: 45}
  - {from: j, to: 4.minus, section: 4СП, length: 45}
  - {from: siding, to: c0, section: СП, length: 150}
  - {from: c0, to: c1, section: ХСП, length: 120}
  - {from: c1, to: buffer, section: КП, length: 150}
sections:
  АЛ: {kind: block}
  БЛ: {kind: block}
  А1: {kind: track}
  Б1: {kind: track}
points:
  2: {paired: 4}
signals:
  А: {kind: entry, at: a0, into: АП}
  Б: {kind: entry, at: b0, into: БП}
  М2: {kind: shunt, at: b2, into: 2СП}
  М4: {kind: shunt, at: a2, into: ХСП}
  М6: {kind: shunt, at: c0, into: ХСП}
