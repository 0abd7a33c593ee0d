# Two termini, and a single line between them with block signals for both ways, of four aspects.
#
#  ├─ АП ─ ЧА ─ 2СП ─ НВ ─ Л1 ─ 4|1 ─ Л2 ─ 2|3 ─ Л3 ─ ЧВ ─ 1СП ─ НБ ─ БП ─┤
#  ├─ А2 ─ Ч2 ──┘                                           └─── Н2 ─ Б2 ─┤
strilka: 1
name: Four aspects
aspects: 4
timings: {release: 120}
track:
  - {from: stopA, to: a, section: АП, length: 300}
  - {from: stopA2, to: a2, section: А2, length: 300}
  - {from: a, to: 2.plus, section: 2СП, length: 50}
  - {from: a2, to: 2.minus, section: 2СП, length: 50}
  - {from: 2.toe, to: l0, section: 2СП, length: 50}
  - {from: l0, to: l1, section: Л1, length: 600}
  - {from: l1, to: l2, section: Л2, length: 600}
  - {from: l2, to: l3, section: Л3, length: 600}
  - {from: l3, to: 1.toe, section: 1СП, length: 50}
  - {from: 1.plus, to: b, section: 1СП, length: 50}
  - {from: 1.minus, to: b2, section: 1СП, length: 50}
  - {from: b, to: endB, section: БП, length: 300}
  - {from: b2, to: endB2, section: Б2, length: 300}
sections:
  Л1: {kind: block}
  Л2: {kind: block}
  Л3: {kind: block}
  АП: {kind: track}
  А2: {kind: track}
  БП: {kind: track}
  Б2: {kind: track}
signals:
  ЧА: {kind: exit, at: a, into: 2СП, shunt: true}
  Ч2: {kind: exit, at: a2, into: 2СП}
  НВ: {kind: entry, at: l0, into: 2СП}
  4: {kind: block, at: l1, into: Л2}
  2: {kind: block, at: l2, into: Л3}
  3: {kind: block, at: l2, into: Л2}
  1: {kind: block, at: l1, into: Л1}
  ЧВ: {kind: entry, at: l3, into: 1СП}
  НБ: {kind: exit, at: b, into: 1СП}
  Н2: {kind: exit, at: b2, into: 1СП}
stations:
  West: {sections: [АП]}
  East: {sections: [БП]}
lines:
  Single: {section: Л1, from: West}
