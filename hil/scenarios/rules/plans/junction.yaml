# One exit signal and two lines, under four-aspect block. The only block signal is at the limit.
#
#  ├─ ІП ─ Ч1 ─ 1СП ─ А1 ─ А2 ─ А3
#                └─ 2 ─ Б1 ─ Б2
strilka: 1
name: Junction
aspects: 4
track:
  - {from: stop, to: e, section: ІП, length: 600}
  - {from: e, to: 1.toe, section: 1СП, length: 15}
  - {from: 1.plus, to: a0, section: 1СП, length: 50}
  - {from: 1.minus, to: b0, section: 1СП, length: 50}
  - {from: a0, to: a1, section: А1, length: 600}
  - {from: a1, to: a2, section: А2, length: 600}
  - {from: a2, to: north, section: А3, length: 600}
  - {from: b0, to: b1, section: Б1, length: 600}
  - {from: b1, to: south, section: Б2, length: 600}
sections:
  ІП: {kind: track}
  А1: {kind: block}
  А2: {kind: block}
  А3: {kind: block}
  Б1: {kind: block}
  Б2: {kind: block}
signals:
  Ч1: {kind: exit, at: e, into: 1СП}
  2: {kind: block, at: b0, into: Б1}
