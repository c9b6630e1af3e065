# Model 1 as the text states it. Its printed counts add to N + 2, so each bulk value gets half of
# the N - 4 places.
kind: spiked
noise_variance: 4
spikes: [25, 16, 16, 9]
bulk: [2, 1]
weights: [0.5, 0.5]
