# @package _global_
# Wang and Jiang's Section 2.2, with Models 1-2 as the text states them.
model: [model1, model2]
innovation: [gaussian, gamma]
cells: [
  [50, 100], [100, 200], [150, 300], [200, 400], [250, 500], [300, 600], [350, 700], [400, 800],
  [90, 60], [150, 100], [210, 140], [270, 180], [330, 220], [390, 260], [450, 300], [510, 340],
]
draws: shared
estimators: [corrected, mle, passemier, kritchman_nadler, ulfarsson_solo, median, adaptive]
