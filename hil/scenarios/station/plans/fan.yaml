# Two points in one section, of which a departure uses only the first.
#
#  ├─ ІП ─ Ч1 ─ 1 ───── Л1
#                └─ 3 ─┤
#                   └──┤
strilka: 1
name: Fan
track:
  - {from: stop, to: e, section: ІП, length: 600}
  - {from: e, to: 1.toe, section: 1-3СП, length: 15}
  - {from: 1.plus, to: l0, section: 1-3СП, length: 90}
  - {from: 1.minus, to: 3.toe, section: 1-3СП, length: 45}
  - {from: 3.plus, to: dock, section: 1-3СП, length: 90}
  - {from: 3.minus, to: shed, section: 1-3СП, length: 90}
  - {from: l0, to: east, section: Л1, length: 600}
sections:
  ІП: {kind: track}
  Л1: {kind: block}
signals:
  Ч1: {kind: exit, at: e, into: 1-3СП}
