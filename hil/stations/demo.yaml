# The demonstration line. Even trains (Ч) run west to east, and every piece is written that way.
#
#  west ═══ Verbova ═══ double track ═══ Kalynova ─── single track ─── Ternova ─── east
#           4 tracks    3 blocks each    3 tracks     4 blocks         2 tracks
#
# A name ends in its station's letter: В, К or Т. A block signal has the letter of the station that
# it leads to, and counts down towards it (BL-1). Points are numbered from 1, 11 and 21.
strilka: 1
name: Demonstration line
aspects: 3
stations:
  Verbova: {sections: [1ПВ]}
  Kalynova: {sections: [1ПК]}
  Ternova: {sections: [1ПТ]}
lines:
  Odd: {section: Н1Б, from: Kalynova}
  Even: {section: Ч1Б, from: Verbova}
  Single: {section: 1Б, from: Kalynova}
track:
  # Verbova: each main track has a loop, where a slow train is overtaken, and a crossover joins them.
  - {from: west1, to: vw1, section: НЗ, length: 1600}
  - {from: vw1, to: 2.toe, section: 2СП, length: 150}
  - {from: 2.plus, to: v1w, section: 2СП, length: 60}
  - {from: 2.minus, to: v3w, section: 2СП, length: 62}
  - {from: v1w, to: v1e, section: 1ПВ, length: 850}
  - {from: v3w, to: v3e, section: 3ПВ, length: 850}
  - {from: v1e, to: 5.plus, section: 3-5СП, length: 60}
  - {from: v3e, to: 5.minus, section: 3-5СП, length: 62}
  - {from: 5.toe, to: 3.toe, section: 3-5СП, length: 40}
  - {from: 3.plus, to: ve1, section: 3-5СП, length: 200}
  - {from: 3.minus, to: vx, section: 3-5СП, length: 45}
  - {from: west2, to: vw2, section: ЧЗ, length: 1600}
  - {from: vw2, to: 4.toe, section: 4СП, length: 150}
  - {from: 4.plus, to: v2w, section: 4СП, length: 60}
  - {from: 4.minus, to: v4w, section: 4СП, length: 62}
  - {from: v2w, to: v2e, section: 2ПВ, length: 850}
  - {from: v4w, to: v4e, section: 4ПВ, length: 850}
  - {from: v2e, to: 7.plus, section: 1-7СП, length: 60}
  - {from: v4e, to: 7.minus, section: 1-7СП, length: 62}
  - {from: 7.toe, to: 1.plus, section: 1-7СП, length: 130}
  - {from: vx, to: 1.minus, section: 1-7СП, length: 45}
  - {from: 1.toe, to: ve2, section: 1-7СП, length: 110}
  # The double track.
  - {from: ve1, to: n1, section: Н1Б, length: 1300}
  - {from: n1, to: n2, section: Н2Б, length: 1300}
  - {from: n2, to: kw1, section: Н3Б, length: 1300}
  - {from: ve2, to: c1, section: Ч1Б, length: 1300}
  - {from: c1, to: c2, section: Ч2Б, length: 1300}
  - {from: c2, to: kw2, section: Ч3Б, length: 1300}
  # Kalynova: a crossover in the west, and in the east the 1/18 turnout that ends the double track.
  - {from: kw1, to: 12.toe, section: 12СП, length: 150}
  - {from: 12.plus, to: k1w, section: 12СП, length: 200}
  - {from: 12.minus, to: kx, section: 12СП, length: 45}
  - {from: kx, to: 14.minus, section: 14СП, length: 45}
  - {from: kw2, to: 14.plus, section: 14СП, length: 240}
  - {from: 14.toe, to: k46, section: 14СП, length: 30}
  - {from: k46, to: 16.toe, section: 16СП, length: 20}
  - {from: 16.plus, to: k2w, section: 16СП, length: 60}
  - {from: 16.minus, to: k4w, section: 16СП, length: 62}
  - {from: k1w, to: k1e, section: 1ПК, length: 850}
  - {from: k2w, to: k2e, section: 2ПК, length: 850}
  - {from: k4w, to: k4e, section: 4ПК, length: 850}
  - {from: k2e, to: 13.plus, section: 13СП, length: 60}
  - {from: k4e, to: 13.minus, section: 13СП, length: 62}
  - {from: 13.toe, to: k31, section: 13СП, length: 20}
  - {from: k31, to: 11.plus, section: 11СП, length: 100}
  - {from: k1e, to: 11.minus, section: 11СП, length: 180}
  - {from: 11.toe, to: ke, section: 11СП, length: 150}
  # The single track, signalled both ways.
  - {from: ke, to: s1, section: 1Б, length: 1200}
  - {from: s1, to: s2, section: 2Б, length: 1200}
  - {from: s2, to: s3, section: 3Б, length: 1200}
  - {from: s3, to: tw, section: 4Б, length: 1200}
  # Ternova: a passing loop, with room to shunt behind М22.
  - {from: tw, to: tm, section: ЧПТ, length: 250}
  - {from: tm, to: 22.toe, section: 22СП, length: 20}
  - {from: 22.plus, to: t1w, section: 22СП, length: 60}
  - {from: 22.minus, to: t2w, section: 22СП, length: 62}
  - {from: t1w, to: t1e, section: 1ПТ, length: 850}
  - {from: t2w, to: t2e, section: 2ПТ, length: 850}
  - {from: t1e, to: 21.plus, section: 21СП, length: 60}
  - {from: t2e, to: 21.minus, section: 21СП, length: 62}
  - {from: 21.toe, to: te, section: 21СП, length: 150}
  - {from: te, to: east, section: СХ, length: 1600}
sections:
  # The lines that run off the plan: З is захід, west, and СХ is схід, east.
  НЗ: {kind: block}
  ЧЗ: {kind: block}
  СХ: {kind: block}
  Н1Б: {kind: block}
  Н2Б: {kind: block}
  Н3Б: {kind: block}
  Ч1Б: {kind: block}
  Ч2Б: {kind: block}
  Ч3Б: {kind: block}
  1Б: {kind: block}
  2Б: {kind: block}
  3Б: {kind: block}
  4Б: {kind: block}
  1ПВ: {kind: track}
  2ПВ: {kind: track}
  3ПВ: {kind: track}
  4ПВ: {kind: track}
  1ПК: {kind: track}
  2ПК: {kind: track}
  4ПК: {kind: track}
  1ПТ: {kind: track}
  2ПТ: {kind: track}
points:
  1: {paired: 3}
  11: {turnout: 1/18}
  12: {paired: 14}
signals:
  # Verbova. An entry signal with Д admits trains that come on the wrong line.
  ЧВ: {kind: entry, at: vw2, into: 4СП}
  ЧДВ: {kind: entry, at: vw1, into: 2СП}
  НВ: {kind: entry, at: ve1, into: 3-5СП}
  НДВ: {kind: entry, at: ve2, into: 1-7СП}
  Ч1В: {kind: exit, at: v1e, into: 3-5СП}
  Ч2В: {kind: exit, at: v2e, into: 1-7СП}
  Ч3В: {kind: exit, at: v3e, into: 3-5СП}
  Ч4В: {kind: exit, at: v4e, into: 1-7СП}
  Н1В: {kind: exit, at: v1w, into: 2СП}
  Н2В: {kind: exit, at: v2w, into: 4СП}
  Н3В: {kind: exit, at: v3w, into: 2СП}
  Н4В: {kind: exit, at: v4w, into: 4СП}
  # The double track.
  4К: {kind: block, at: c1, into: Ч2Б}
  2К: {kind: block, at: c2, into: Ч3Б}
  3В: {kind: block, at: n2, into: Н2Б}
  1В: {kind: block, at: n1, into: Н1Б}
  # Kalynova.
  ЧК: {kind: entry, at: kw2, into: 14СП}
  ЧДК: {kind: entry, at: kw1, into: 12СП}
  НК: {kind: entry, at: ke, into: 11СП}
  Ч1К: {kind: exit, at: k1e, into: 11СП}
  Ч2К: {kind: exit, at: k2e, into: 13СП}
  Ч4К: {kind: exit, at: k4e, into: 13СП}
  Н1К: {kind: exit, at: k1w, into: 12СП}
  Н2К: {kind: exit, at: k2w, into: 16СП}
  Н4К: {kind: exit, at: k4w, into: 16СП}
  # The single track.
  6Т: {kind: block, at: s1, into: 2Б}
  4Т: {kind: block, at: s2, into: 3Б}
  2Т: {kind: block, at: s3, into: 4Б}
  5К: {kind: block, at: s3, into: 3Б}
  3К: {kind: block, at: s2, into: 2Б}
  1К: {kind: block, at: s1, into: 1Б}
  # Ternova.
  ЧТ: {kind: entry, at: tw, into: ЧПТ}
  НТ: {kind: entry, at: te, into: 21СП}
  М22: {kind: shunt, at: tm, into: 22СП}
  Ч1Т: {kind: exit, at: t1e, into: 21СП}
  Ч2Т: {kind: exit, at: t2e, into: 21СП}
  Н1Т: {kind: exit, at: t1w, into: 22СП, shunt: true}
  Н2Т: {kind: exit, at: t2w, into: 22СП, shunt: true}
