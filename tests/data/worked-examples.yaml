# Reference values to five figures, recomputed from the equations of the papers named. Units end each key.
knight-uniform:
  source: Knight et al. 1998 eqs 1-3
  inputs: {K_mineral_GPa: 36.6, K_liquid_GPa: 2.25, K_gas_GPa: 0.04, K_dry_GPa: 15, mu_GPa: 17, porosity_frac: 0.2, Sw_frac: 0.8, rho_mineral_g_cm3: 2.65,
    rho_liquid_g_cm3: 1.0, rho_gas_g_cm3: 0.0}
  recomputed: {K_fluid_GPa: 0.18672, K_sat_GPa: 15.322, rho_g_cm3: 2.28, Vp_m_s: 4081.9}
knight-end-members:
  source: Knight et al. 1998 eqs 1, 3
  inputs: {K_mineral_GPa: 36.6, K_liquid_GPa: 2.25, K_gas_GPa: 0.04, K_dry_GPa: 15, mu_GPa: 17, porosity_frac: 0.2, Sw_frac: 0.8, rho_mineral_g_cm3: 2.65,
    rho_liquid_g_cm3: 1.0, rho_gas_g_cm3: 0.0}
  recomputed: {K_wet_GPa: 18.499, Vp_dry_m_s: 4215.1, Vp_wet_m_s: 4212.3, Vp_dry_with_rho_2p28_m_s: 4064.5, Vp_wet_with_rho_2p28_m_s: 4249.1}
knight-patchy:
  source: Knight et al. 1998 eq 4
  inputs: {K_mineral_GPa: 36.6, K_liquid_GPa: 2.25, K_gas_GPa: 0.04, K_dry_GPa: 15, mu_GPa: 17, porosity_frac: 0.2, Sw_frac: 0.8, rho_mineral_g_cm3: 2.65,
    rho_liquid_g_cm3: 1.0, rho_gas_g_cm3: 0.0}
  recomputed: {Vp_empty_patches_m_s: 4210.2, Vp_gas_patches_m_s: 4211.0}
knight-patch-size:
  source: Knight et al. 1998 eqs 12-13
  inputs: {porosity_frac: 0.136, permeability_m2: 6.7e-13, viscosity_Pa_s: 0.001, K_dry_GPa: 23.7, K_mineral_GPa: 36.6, K_fluid_GPa: 2.25, frequency_Hz: 50,
    Vp_m_s: 4500}
  recomputed: {diffusivity_m2_s: 10.097, size_min_m: 1.421, size_max_m: 9.0, size_min_with_F_equal_K_fluid_m: 1.4889}
knight-lithology-sand:
  source: Knight et al. 1998 eqs 1-3, 6-7, Table 1
  inputs:
    porosity_frac: 0.34
    permeability_mD: 2000
    K_dry_GPa: 9.2
    mu_GPa: 2.2
    K_mineral_GPa: 36.6
    rho_mineral_g_cm3: 2.65
    K_liquid_GPa: 2.25
    K_gas_GPa: 0.04
    rho_liquid_g_cm3: 1.0
    rho_gas_g_cm3: 0.0
    Sw_frac: [0.8, 0.9, 0.95, 1.0]
  recomputed:
    Sw_irreducible_frac: 0.19815
    threshold_pressure_kPa: 1.9795
    Vp_m_s: [2480.9, 2485.5, 2514.4, 2731.6]
    Vp_jump_95_to_100_m_s: 217.12
knight-lithology-shaley10:
  source: Knight et al. 1998 eqs 1-3, 6-7, Table 1
  inputs:
    porosity_frac: 0.27
    permeability_mD: 20
    K_dry_GPa: 12
    mu_GPa: 1.7
    K_mineral_GPa: 34.5
    rho_mineral_g_cm3: 2.643
    K_liquid_GPa: 2.25
    K_gas_GPa: 0.04
    rho_liquid_g_cm3: 1.0
    rho_gas_g_cm3: 0.0
    Sw_frac: [0.8, 0.9, 0.95, 1.0]
  recomputed:
    Sw_irreducible_frac: 0.77026
    threshold_pressure_kPa: 14.34
    Vp_m_s: [2605.0, 2610.3, 2635.8, 2821.7]
    Vp_jump_95_to_100_m_s: 185.92
    Vp_change_80_to_90_m_s: 5.34
    Vp_jump_with_K_gas_zero_m_s: 266.96
    K_gas_giving_240_m_s_GPa: 0.010546
knight-lithology-shaley6:
  source: Knight et al. 1998 eqs 1-3, 6-7, Table 1
  inputs:
    porosity_frac: 0.32
    permeability_mD: 200
    K_dry_GPa: 11
    mu_GPa: 1.7
    K_mineral_GPa: 35.3
    rho_mineral_g_cm3: 2.645
    K_liquid_GPa: 2.25
    K_gas_GPa: 0.04
    rho_liquid_g_cm3: 1.0
    rho_gas_g_cm3: 0.0
    Sw_frac: [0.8, 0.9, 0.95, 1.0]
  recomputed:
    Sw_irreducible_frac: 0.42173
    threshold_pressure_kPa: 5.328
    Vp_m_s: [2567.3, 2569.1, 2592.8, 2779.8]
    Vp_jump_95_to_100_m_s: 186.95
knight-capillary-sand70:
  source: Knight et al. 1998 eqs 5-11, Table 1, Figs 4-5
  inputs:
    sand: {porosity_frac: 0.34, permeability_mD: 2000, K_dry_GPa: 9.2, mu_GPa: 2.2, K_mineral_GPa: 36.6, rho_mineral_g_cm3: 2.65}
    shaley: {porosity_frac: 0.27, permeability_mD: 20, K_dry_GPa: 12, mu_GPa: 1.7, K_mineral_GPa: 34.5, rho_mineral_g_cm3: 2.643}
    sand_volume_frac: 0.7
    brooks_corey_exponent: 0.9
    K_liquid_GPa: 2.25
    K_gas_GPa: 0.04
    rho_liquid_g_cm3: 1.0
    rho_gas_g_cm3: 0.0
    Sw_global_frac: [0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1.0]
  recomputed:
    Sw_global_min_frac: 0.34342
    Sw_global_kink_frac: 0.50242
    Vp_lower_at_kink_m_s: 2605.2
    capillary_pressure_kPa: [45.205, 14.587, 6.7537, 4.29, 3.1112, 2.4256, 2.1811, 1.9795]
    Sw_sand_frac: [0.24616, 0.33102, 0.46387, 0.5979, 0.73193, 0.86597, 0.93298, 1.0]
    Sw_shaley_frac: [0.85201, 0.9965, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0]
    Vp_lower_m_s: [2573.3, 2597.8, 2586.7, 2569.5, 2555.6, 2552.5, 2569.6, 2751.2]
    Vp_upper_m_s: [2574.2, 2599.7, 2588.8, 2571.5, 2557.6, 2554.3, 2571.2, 2751.7]
knight-capillary-sand50:
  source: Knight et al. 1998 eqs 5-11, Table 1, Figs 4-5
  inputs:
    sand: {porosity_frac: 0.34, permeability_mD: 2000, K_dry_GPa: 9.2, mu_GPa: 2.2, K_mineral_GPa: 36.6, rho_mineral_g_cm3: 2.65}
    shaley: {porosity_frac: 0.27, permeability_mD: 20, K_dry_GPa: 12, mu_GPa: 1.7, K_mineral_GPa: 34.5, rho_mineral_g_cm3: 2.643}
    sand_volume_frac: 0.5
    brooks_corey_exponent: 0.9
    K_liquid_GPa: 2.25
    K_gas_GPa: 0.04
    rho_liquid_g_cm3: 1.0
    rho_gas_g_cm3: 0.0
    Sw_global_frac: [0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1.0]
  recomputed:
    Sw_global_min_frac: 0.45138
    Sw_global_kink_frac: 0.62827
    Vp_lower_at_kink_m_s: 2648.3
    capillary_pressure_kPa: [60.229, 17.402, 6.8135, 3.827, 2.6229, 2.2585, 1.9795]
    Sw_sand_frac: [0.23524, 0.31151, 0.46176, 0.64118, 0.82059, 0.91029, 1.0]
    Sw_shaley_frac: [0.8334, 0.96328, 1.0, 1.0, 1.0, 1.0, 1.0]
    Vp_lower_m_s: [2575.9, 2585.8, 2635.6, 2620.1, 2611.5, 2619.8, 2767.8]
    Vp_upper_m_s: [2577.1, 2587.3, 2638.4, 2622.7, 2614.0, 2622.0, 2768.4]
knight-capillary-sand40:
  source: Knight et al. 1998 eqs 5-11, Table 1, Figs 4-5
  inputs:
    sand: {porosity_frac: 0.34, permeability_mD: 2000, K_dry_GPa: 9.2, mu_GPa: 2.2, K_mineral_GPa: 36.6, rho_mineral_g_cm3: 2.65}
    shaley: {porosity_frac: 0.27, permeability_mD: 20, K_dry_GPa: 12, mu_GPa: 1.7, K_mineral_GPa: 34.5, rho_mineral_g_cm3: 2.643}
    sand_volume_frac: 0.4
    brooks_corey_exponent: 0.9
    K_liquid_GPa: 2.25
    K_gas_GPa: 0.04
    rho_liquid_g_cm3: 1.0
    rho_gas_g_cm3: 0.0
    Sw_global_frac: [0.6, 0.7, 0.8, 0.9, 0.95, 1.0]
  recomputed:
    Sw_global_min_frac: 0.50917
    Sw_global_kink_frac: 0.69563
    Vp_lower_at_kink_m_s: 2674.9
    capillary_pressure_kPa: [31.888, 13.289, 4.7663, 2.8222, 2.3305, 1.9795]
    Sw_sand_frac: [0.26388, 0.34265, 0.56176, 0.78088, 0.89044, 1.0]
    Sw_shaley_frac: [0.88217, 1.0, 1.0, 1.0, 1.0, 1.0]
    Vp_lower_m_s: [2576.9, 2674.1, 2657.7, 2646.5, 2650.3, 2777.1]
    Vp_upper_m_s: [2578.1, 2676.9, 2660.4, 2649.0, 2652.5, 2777.7]
knight-capillary-sand20:
  source: Knight et al. 1998 eqs 5-11, Table 1, Figs 4-5
  inputs:
    sand: {porosity_frac: 0.34, permeability_mD: 2000, K_dry_GPa: 9.2, mu_GPa: 2.2, K_mineral_GPa: 36.6, rho_mineral_g_cm3: 2.65}
    shaley: {porosity_frac: 0.27, permeability_mD: 20, K_dry_GPa: 12, mu_GPa: 1.7, K_mineral_GPa: 34.5, rho_mineral_g_cm3: 2.643}
    sand_volume_frac: 0.2
    brooks_corey_exponent: 0.9
    K_liquid_GPa: 2.25
    K_gas_GPa: 0.04
    rho_liquid_g_cm3: 1.0
    rho_gas_g_cm3: 0.0
    Sw_global_frac: [0.7, 0.8, 0.9, 0.95, 1.0]
  recomputed:
    Sw_global_min_frac: 0.63328
    Sw_global_kink_frac: 0.84031
    Vp_lower_at_kink_m_s: 2739.4
    capillary_pressure_kPa: [50.465, 18.242, 4.4833, 2.7678, 1.9795]
    Sw_sand_frac: [0.24164, 0.30681, 0.58235, 0.79118, 1.0]
    Sw_shaley_frac: [0.8443, 0.95526, 1.0, 1.0, 1.0]
    Vp_lower_m_s: [2588.0, 2611.7, 2730.4, 2725.8, 2797.9]
    Vp_upper_m_s: [2588.8, 2612.7, 2732.4, 2727.7, 2798.3]
lambda-triangle:
  source: Berryman, Berge & Bonner (undated) eqs 1-2, first diagram
  inputs:
    K_dry_GPa: 1.75
    mu_GPa: 1.72
    K_mineral_GPa: 38.0
    porosity_frac: 0.33
    K_liquid_GPa: 2.55
    K_gas_GPa: 0.018
    rho_mineral_g_cm3: 2.65
    rho_liquid_g_cm3: 1.01
    rho_gas_g_cm3: 0.06
    Sw_frac: [0.0, 0.25, 0.5, 0.75, 0.95, 1.0]
  recomputed:
    rho_over_mu_s2_km2: [1.0438, 1.0893, 1.1349, 1.1805, 1.2169, 1.226]
    lambda_over_mu_uniform: [0.37961, 0.38912, 0.40799, 0.46342, 0.85178, 3.9788]
    lambda_over_mu_patchy: [0.37961, 0.80118, 1.4043, 2.3383, 3.5584, 3.9788]
    lambda_over_mu_chord: [0.37961, 1.2794, 2.1792, 3.079, 3.7988, 3.9788]
    rho_over_lambda_patchy_s2_km2: [2.7496, 1.3597, 0.80818, 0.50484, 0.34199, 0.30815]
    mu_over_lambda_patchy: [2.6343, 1.2482, 0.71211, 0.42765, 0.28102, 0.25133]
lambda-saturation-from-position:
  source: Berryman, Berge & Bonner (undated) first diagram; Berryman (undated AVO tutorial) eq 25
  inputs:
    K_dry_GPa: 1.75
    mu_GPa: 1.72
    K_mineral_GPa: 38.0
    porosity_frac: 0.33
    K_liquid_GPa: 2.55
    K_gas_GPa: 0.018
    rho_mineral_g_cm3: 2.65
    rho_liquid_g_cm3: 1.01
    rho_gas_g_cm3: 0.06
    Sw_frac: [0.0, 0.25, 0.5, 0.75, 0.95, 1.0]
    pattern: patchy
  recomputed:
    Sw_from_rho_over_mu_frac: [0.0, 0.25, 0.5, 0.75, 0.95, 1.0]
    Sw_from_hill_inverse_frac: [0.0, 0.25, 0.5, 0.75, 0.95, 1.0]
    Sw_from_chord_height_frac: [0.0, 0.11713, 0.2847, 0.54422, 0.88321, 1.0]
lambda-slope-porosity:
  source: Berryman, Berge & Bonner (undated) second diagram; frame of Packwood 1997 eq 3.5
  inputs:
    porosity_frac: [0.23, 0.29, 0.35]
    K_dry_GPa: 9.3 - 16.5 porosity
    mu_GPa: 11.1 - 22.5 porosity
    K_mineral_GPa: 47.1
    rho_mineral_g_cm3: 2.642
    K_liquid_GPa: 2.25
    K_gas_GPa: 0.04
    rho_liquid_g_cm3: 1.0
    rho_gas_g_cm3: 0.0
    Sw_frac: [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]
    pattern: patchy
  recomputed:
    slope_through_origin_km2_s2: [2.8404, 2.3522, 1.7868]
    mean_Vs_squared_km2_s2: [2.7598, 2.2686, 1.7101]
    slope_free_intercept_km2_s2: [3.0003, 2.5498, 1.9982]
lambda-spirit-river-points:
  source: Berryman, Berge & Bonner (undated) both diagrams; Spirit River drainage data
  inputs:
    Sw_frac: [0.0, 0.2, 0.43, 0.6, 0.69, 0.8, 0.9]
    Vp_km_s: [2.98, 2.96, 2.99, 3.282, 3.695, 4.001, 4.144]
    Vs_km_s: [2.19, 2.17, 2.15, 2.24, 2.35, 2.425, 2.42]
  recomputed:
    rho_over_mu_s2_km2: [0.2085, 0.21236, 0.21633, 0.1993, 0.18108, 0.17005, 0.17075]
    lambda_over_mu: [-0.14841, -0.13935, -0.06596, 0.14675, 0.47225, 0.72216, 0.9323]
    rho_over_lambda_s2_km2: [-1.4049, -1.5239, -3.2798, 1.3581, 0.38343, 0.23547, 0.18315]
    mu_over_lambda: [-6.738, -7.176, -15.161, 6.8144, 2.1175, 1.3847, 1.0726]
lambda-spirit-river-slope:
  source: Berryman, Berge & Bonner (undated) second diagram; Spirit River drainage data
  inputs:
    Sw_frac: [0.0, 0.11, 0.13, 0.14, 0.16, 0.18, 0.2, 0.22, 0.25, 0.29, 0.31, 0.32, 0.37, 0.39, 0.43, 0.45, 0.46, 0.49, 0.51, 0.53, 0.55, 0.57, 0.6, 0.62,
      0.63, 0.65, 0.67, 0.69, 0.71, 0.72, 0.75, 0.76, 0.79, 0.8, 0.83, 0.85, 0.88, 0.9]
    Vp_km_s: [2.98, 2.96, 2.96, 2.96, 2.937, 2.96, 2.96, 2.937, 2.921, 2.937, 2.937, 2.971, 2.948, 2.96, 2.99, 3.029, 3.033, 3.052, 3.029, 3.121, 3.167,
      3.229, 3.282, 3.328, 3.397, 3.454, 3.534, 3.695, 3.695, 3.741, 3.849, 3.879, 3.909, 4.001, 4.086, 4.121, 4.144, 4.144]
    Vs_km_s: [2.19, 2.2, 2.17, 2.17, 2.16, 2.15, 2.17, 2.15, 2.13, 2.13, 2.12, 2.12, 2.14, 2.12, 2.15, 2.2, 2.2, 2.175, 2.17, 2.2, 2.21, 2.2, 2.24, 2.29,
      2.285, 2.285, 2.335, 2.35, 2.375, 2.4, 2.375, 2.4, 2.425, 2.425, 2.44, 2.425, 2.45, 2.42]
  recomputed: {slope_through_origin_km2_s2: 4.7663, slope_free_intercept_km2_s2: 4.7817, correlation: 0.99977, mean_Vs_squared_km2_s2: 5.0803, negative_lambda_count: 19,
    highest_Sw_with_negative_lambda_frac: 0.51}
avo-spirit-river-proxy:
  source: Berryman (undated AVO tutorial) eq 25
  inputs:
    porosity_frac: 0.052
    rho_mineral_g_cm3: 2.65
    rho_liquid_g_cm3: 1.0
    rho_gas_g_cm3: 0.0
    Sw_frac: [0.0, 0.2, 0.43, 0.6, 0.69, 0.8, 0.9]
    Vp_km_s: [2.98, 2.96, 2.99, 3.282, 3.695, 4.001, 4.144]
    Vs_km_s: [2.19, 2.17, 2.15, 2.24, 2.35, 2.425, 2.42]
  recomputed:
    Sw_proxy_frac: [0.0, -0.092054, -0.18669, 0.21944, 0.65386, 0.91677, 0.9]
    mu_GPa: [12.049, 11.879, 11.716, 12.762, 14.072, 15.018, 14.987]
    mu_change_percent: 24.382
    Vs_at_0p9_if_mu_constant_km_s: 2.1699
avo-fluid-contact:
  source: Berryman (undated AVO tutorial) eqs 4-9, 17-19
  inputs: {K_dry_GPa: 1.75, mu_GPa: 1.72, K_mineral_GPa: 38.0, porosity_frac: 0.33, K_liquid_GPa: 2.55, K_gas_GPa: 0.018, rho_mineral_g_cm3: 2.65, rho_liquid_g_cm3: 1.01,
    rho_gas_g_cm3: 0.06, Sw_upper_frac: 1.0, Sw_lower_frac: 0.95, pattern: patchy}
  recomputed: {A: -0.020089, B: -0.016359, A_plus_B: -0.036448, A_minus_B: -0.0037304, A_from_impedance: -0.020088, B_from_impedance: -0.016358, A_eq17_as_printed: -0.040176,
    B_eq19_as_printed: -0.036446, R_exact_normal_incidence: -0.020088, B_exact_small_angle: -0.015836}
avo-fluid-line-theory:
  source: Berryman (undated AVO tutorial) eqs 4-9
  inputs: {K_dry_GPa: 1.75, mu_GPa: 1.72, K_mineral_GPa: 38.0, porosity_frac: 0.33, K_liquid_GPa: 2.55, K_gas_GPa: 0.018, rho_mineral_g_cm3: 2.65, rho_liquid_g_cm3: 1.01,
    rho_gas_g_cm3: 0.06, Sw_upper_frac: 0.4, Sw_lower_frac: 0.6}
  recomputed: {A_uniform: 0.01046, B_uniform: -0.0055985, B_over_A_uniform: -0.53525, A_patchy: 0.051182, B_patchy: 0.035124, B_over_A_patchy: 0.68624}
avo-spirit-river-fluid-line:
  source: Berryman (undated AVO tutorial) eqs 4-5, 13, 15, Fig 6
  inputs:
    porosity_frac: 0.052
    rho_mineral_g_cm3: 2.65
    rho_liquid_g_cm3: 1.0
    rho_gas_g_cm3: 0.0
    Sw_frac: [0.0, 0.43, 0.45, 0.46, 0.49, 0.51, 0.53, 0.55, 0.57, 0.6, 0.62, 0.63, 0.65, 0.67, 0.69, 0.71, 0.72, 0.75, 0.76, 0.79, 0.8, 0.83, 0.85, 0.88,
      0.9]
    Vp_km_s: [2.98, 2.99, 3.029, 3.033, 3.052, 3.029, 3.121, 3.167, 3.229, 3.282, 3.328, 3.397, 3.454, 3.534, 3.695, 3.695, 3.741, 3.849, 3.879, 3.909,
      4.001, 4.086, 4.121, 4.144, 4.144]
    Vs_km_s: [2.19, 2.15, 2.2, 2.2, 2.175, 2.17, 2.2, 2.21, 2.2, 2.24, 2.29, 2.285, 2.285, 2.335, 2.35, 2.375, 2.4, 2.375, 2.4, 2.425, 2.425, 2.44, 2.425,
      2.45, 2.42]
  recomputed:
    eqs_4_5: {B_over_A_neighbours: -0.056041, B_over_A_dry_reference: -0.29361, B_over_A_wet_reference: -0.075917, A_0p43_to_0p9: 0.16656, B_0p43_to_0p9: -0.040072}
    eqs_4_13: {B_over_A_neighbours: 0.98197, B_over_A_dry_reference: 0.93915, B_over_A_wet_reference: 0.97249, A_0p43_to_0p9: 0.16656, B_0p43_to_0p9: 0.16176}
    eqs_15_13: {B_over_A_neighbours: 0.29229, B_over_A_dry_reference: 2.8025, B_over_A_wet_reference: 2.5087, A_0p43_to_0p9: 0.043599, B_0p43_to_0p9: 0.16176}
packwood-three-phase-ottawa:
  source: Packwood 1997 eqs 2.6, 2.11, 2.12, 2.14, 2.15, Table 2.2
  inputs:
    porosity_frac: 0.379
    rho_dry_g_cm3: 1.645
    K_dry_GPa: 0.663
    mu_GPa: 0.761
    K_mineral_GPa: 36.6
    phases: [water, oil, gas]
    saturation_frac: [0.3, 0.5, 0.2]
    K_fluid_GPa: [2.25, 1.02, 0.04]
    rho_fluid_g_cm3: [1.0, 0.8, 0.1]
  recomputed: {rho_g_cm3: 1.9179, K_uniform_GPa: 1.1119, K_patchy_GPa: 2.6076, M_uniform_GPa: 2.1265, M_patchy_GPa: 3.6223, M_across_layers_GPa: 3.6223,
    M_along_layers_GPa: 3.6223, Vp_uniform_m_s: 1053.0, Vp_patchy_m_s: 1374.3, Vs_m_s: 629.91}
packwood-three-phase-fontainebleau:
  source: Packwood 1997 eqs 2.6, 2.11, 2.12, 2.14, 2.15, Table 2.2
  inputs:
    porosity_frac: 0.154
    rho_dry_g_cm3: 2.236
    K_dry_GPa: 18.07
    mu_GPa: 19.07
    K_mineral_GPa: 36.6
    phases: [water, oil, gas]
    saturation_frac: [0.3, 0.5, 0.2]
    K_fluid_GPa: [2.25, 1.02, 0.04]
    rho_fluid_g_cm3: [1.0, 0.8, 0.1]
  recomputed: {rho_g_cm3: 2.3469, K_uniform_GPa: 18.363, K_patchy_GPa: 19.838, M_uniform_GPa: 43.789, M_patchy_GPa: 45.265, M_across_layers_GPa: 45.265,
    M_along_layers_GPa: 45.265, Vp_uniform_m_s: 4319.6, Vp_patchy_m_s: 4391.7, Vs_m_s: 2850.6}
packwood-three-phase-beaver:
  source: Packwood 1997 eqs 2.6, 2.11, 2.12, 2.14, 2.15, Table 2.2
  inputs:
    porosity_frac: 0.0636
    rho_dry_g_cm3: 2.466
    K_dry_GPa: 16.08
    mu_GPa: 22.94
    K_mineral_GPa: 36.6
    phases: [water, oil, gas]
    saturation_frac: [0.3, 0.5, 0.2]
    K_fluid_GPa: [2.25, 1.02, 0.04]
    rho_fluid_g_cm3: [1.0, 0.8, 0.1]
  recomputed: {rho_g_cm3: 2.5118, K_uniform_GPa: 16.927, K_patchy_GPa: 20.313, M_uniform_GPa: 47.513, M_patchy_GPa: 50.9, M_across_layers_GPa: 50.9, M_along_layers_GPa: 50.9,
    Vp_uniform_m_s: 4349.3, Vp_patchy_m_s: 4501.6, Vs_m_s: 3022.1}
packwood-backus-directions:
  source: Packwood 1997 eqs 2.14-2.15
  inputs:
    M_GPa: [10.0, 40.0]
    mu_GPa: [2.0, 15.0]
    volume_frac: [0.5, 0.5]
  recomputed: {M_across_layers_GPa: 16.0, M_along_layers_GPa: 24.84}
packwood-fluids-chapter-2:
  source: Packwood 1997 sections 2.4.2-2.4.3; Batzle & Wang 1992
  inputs:
    pressure_MPa: [3, 15, 3]
    temperature_C: [20, 20, 150]
    salinity_ppm: 0
    oil_API_deg: 15
    gas_gravity: 1.0
  recomputed:
    rho_water_g_cm3: [0.99846, 1.0038, 0.92117]
    K_water_GPa: [2.2065, 2.2725, 1.9645]
    rho_oil_g_cm3: [0.968, 0.9733, 0.85693]
    K_oil_GPa: [2.3305, 2.518, 0.98567]
    rho_gas_g_cm3: [0.057005, 0.33779, 0.025522]
    K_gas_GPa: [0.0032251, 0.074904, 0.004428]
    K_oil_change_on_heating_percent: -57.705
packwood-heating-beaver:
  source: Packwood 1997 sections 2.4.2-2.4.3
  inputs:
    porosity_frac: 0.0636
    rho_dry_g_cm3: 2.466
    K_dry_GPa: 16.08
    mu_GPa: 22.94
    K_mineral_GPa: 36.6
    pressure_MPa: 3
    temperature_C: [20, 150]
    oil_API_deg: 15
    oil_saturation_frac: 1.0
  recomputed:
    Vp_m_s: [4637.4, 4484.6]
    Vp_change_percent: -3.2961
    Ip_change_percent: -3.5663
    K_sat_change_percent: -15.424
    Vp_change_over_hot_value_percent: -3.4084
    Ip_change_over_hot_value_percent: -3.6982
packwood-heating-fontainebleau:
  source: Packwood 1997 sections 2.4.2-2.4.3
  inputs:
    porosity_frac: 0.154
    rho_dry_g_cm3: 2.236
    K_dry_GPa: 18.07
    mu_GPa: 19.07
    K_mineral_GPa: 36.6
    pressure_MPa: 3
    temperature_C: [20, 150]
    oil_API_deg: 15
    oil_saturation_frac: 1.0
  recomputed:
    Vp_m_s: [4433.6, 4361.4]
    Vp_change_percent: -1.6291
    Ip_change_percent: -2.3345
    K_sat_change_percent: -8.5776
    Vp_change_over_hot_value_percent: -1.656
    Ip_change_over_hot_value_percent: -2.3903
    Vp_gas_filled_150C_m_s: 4407.0
packwood-heating-ottawa:
  source: Packwood 1997 sections 2.4.2-2.4.3
  inputs:
    porosity_frac: 0.379
    rho_dry_g_cm3: 1.645
    K_dry_GPa: 0.663
    mu_GPa: 0.761
    K_mineral_GPa: 36.6
    pressure_MPa: 3
    temperature_C: [20, 150]
    oil_API_deg: 15
    oil_saturation_frac: 1.0
  recomputed:
    Vp_m_s: [1873.4, 1439.6]
    Vp_change_percent: -23.157
    Ip_change_percent: -24.765
    K_sat_change_percent: -49.267
    Vp_change_over_hot_value_percent: -30.135
    Ip_change_over_hot_value_percent: -32.916
packwood-pressure-ottawa:
  source: Packwood 1997 sections 2.4.2-2.4.3
  inputs:
    porosity_frac: 0.379
    rho_dry_g_cm3: 1.645
    K_dry_GPa: 0.663
    mu_GPa: 0.761
    K_mineral_GPa: 36.6
    pressure_MPa: [3, 15]
    temperature_C: 20
    oil_API_deg: 15
    gas_gravity: 1.0
    salinity_ppm: 0
    phases: [water, oil, gas]
    saturation_grid_step_frac: 0.01
  recomputed: {uniform_max_Vp_rise_percent: 60.465, patchy_max_Vp_rise_percent: 3.4295}
packwood-pressure-fontainebleau:
  source: Packwood 1997 sections 2.4.2-2.4.3
  inputs:
    porosity_frac: 0.154
    rho_dry_g_cm3: 2.236
    K_dry_GPa: 18.07
    mu_GPa: 19.07
    K_mineral_GPa: 36.6
    pressure_MPa: [3, 15]
    temperature_C: 20
    oil_API_deg: 15
    gas_gravity: 1.0
    salinity_ppm: 0
    phases: [water, oil, gas]
    saturation_grid_step_frac: 0.01
  recomputed: {uniform_max_Vp_rise_percent: 2.6237, patchy_max_Vp_rise_percent: 0.23361}
packwood-pressure-beaver:
  source: Packwood 1997 sections 2.4.2-2.4.3
  inputs:
    porosity_frac: 0.0636
    rho_dry_g_cm3: 2.466
    K_dry_GPa: 16.08
    mu_GPa: 22.94
    K_mineral_GPa: 36.6
    pressure_MPa: [3, 15]
    temperature_C: 20
    oil_API_deg: 15
    gas_gravity: 1.0
    salinity_ppm: 0
    phases: [oil, gas]
    saturation_grid_step_frac: 0.01
  recomputed: {uniform_max_Vp_rise_percent: 5.4214, patchy_max_Vp_rise_percent: 0.36286}
packwood-steam-flood:
  source: Packwood 1997 section 2.4.4
  inputs:
    porosity_frac: 0.379
    rho_dry_g_cm3: 1.645
    K_dry_GPa: 0.663
    mu_GPa: 0.761
    K_mineral_GPa: 36.6
    pattern: patchy
    oil_saturation_frac: 0.8
    gas_saturation_frac: 0.2
    gas_gravity: 1.0
    pressure_MPa: 3
    temperature_C: [20, 150, 150]
    oil_API_deg: [15, 15, 34]
  recomputed:
    Vp_m_s: [1489.7, 1291.5, 1216.0]
    heated_drop_m_s: 198.15
    heated_drop_percent: 13.301
    distillate_drop_m_s: 273.7
    distillate_drop_percent: 18.373
packwood-gas-depletion:
  source: Packwood 1997 eqs 3.6-3.11, section 4.5.1
  inputs:
    gas_gravity: 0.55
    temperature_C: 60
    pressure_MPa: [30, 15]
  recomputed:
    rho_g_cm3: [0.1789, 0.095456]
    K_GPa: [0.0692, 0.028672]
    rho_change_percent: -46.643
    K_change_percent: -58.566
packwood-fluids-ottawa:
  source: Packwood 1997 section 5.3; Batzle & Wang 1992
  inputs: {salinity_ppm: 30000, gas_gravity: 0.55, pressure_MPa: 10, temperature_C: 50}
  recomputed: {rho_brine_g_cm3: 1.0127, K_brine_GPa: 2.5548, rho_gas_g_cm3: 0.065144, K_gas_GPa: 0.017769}
packwood-fluids-gulf-coast:
  source: Packwood 1997 section 4.4.1; Batzle & Wang 1992
  inputs: {salinity_ppm: 85000, gas_gravity: 0.8, oil_API_deg: 35, pressure_MPa: 24.8, temperature_C: 55}
  recomputed: {rho_brine_g_cm3: 1.0551, K_brine_GPa: 2.9481, rho_gas_g_cm3: 0.25964, K_gas_GPa: 0.07565, rho_dead_oil_g_cm3: 0.83869, K_dead_oil_GPa: 1.6207}
packwood-critical-frequency:
  source: Packwood 1997 eq 2.13
  inputs: {permeability_D: 3, viscosity_cP: 1, K_fluid_GPa: 2.2, patch_size_m: 1}
  recomputed: {frequency_Hz: 6.5137}
packwood-troll-patch-length:
  source: Packwood 1997 eq 3.20
  inputs:
    permeability_horizontal_D: [3.6, 13.7]
    permeability_vertical_D: [0.5, 2.1]
    K_fluid_GPa: 1.02
    viscosity_cP: 2
    frequency_Hz: 25
  recomputed:
    length_horizontal_cm: [26.922, 52.519]
    length_vertical_cm: [10.033, 20.562]
    length_horizontal_at_1p5_cP_cm: [31.087, 60.644]
packwood-troll-gas:
  source: Packwood 1997 eqs 3.6-3.11
  inputs: {gas_gravity: 0.55, pressure_MPa: 16, temperature_C: 60}
  recomputed: {rho_g_cm3: 0.10195, K_GPa: 0.030945}
packwood-troll-porosity23:
  source: Packwood 1997 eqs 3.5, 3.12-3.21
  inputs:
    porosity_frac: 0.23
    K_mineral_GPa: 47.1
    rho_mineral_g_cm3: 2.642
    phases: [water, oil, gas]
    K_fluid_GPa: [2.25, 1.02, 0.030945]
    rho_fluid_g_cm3: [1.0, 0.8, 0.101949]
    Sw_frac: 0.06
    gas_saturation_frac: [0.0, 0.2, 0.4, 0.6, 0.8]
  recomputed:
    K_dry_GPa: 5.505
    mu_GPa: 5.925
    rho_g_cm3: [2.2211, 2.189, 2.1569, 2.1248, 2.0927]
    Vs_m_s: [1633.3, 1645.2, 1657.4, 1669.9, 1682.7]
    Vp_uniform_m_s: [2747.6, 2517.3, 2516.2, 2527.7, 2543.2]
    Vp_patchy_m_s: [2747.6, 2699.4, 2655.6, 2615.5, 2578.9]
    Ip_change_uniform_percent: [0.0, -9.7053, -11.07, -11.99, -12.79]
    Ip_change_patchy_percent: [0.0, -3.1721, -6.1424, -8.9334, -11.565]
packwood-troll-porosity30:
  source: Packwood 1997 eqs 3.5, 3.12-3.21
  inputs:
    porosity_frac: 0.3
    K_mineral_GPa: 47.1
    rho_mineral_g_cm3: 2.642
    phases: [water, oil, gas]
    K_fluid_GPa: [2.25, 1.02, 0.030945]
    rho_fluid_g_cm3: [1.0, 0.8, 0.101949]
    Sw_frac: 0.06
    gas_saturation_frac: [0.0, 0.2, 0.4, 0.6, 0.8]
  recomputed:
    K_dry_GPa: 4.35
    mu_GPa: 4.35
    rho_g_cm3: [2.093, 2.0511, 2.0092, 1.9674, 1.9255]
    Vs_m_s: [1441.7, 1456.3, 1471.4, 1487.0, 1503.1]
    Vp_uniform_m_s: [2484.6, 2265.6, 2270.0, 2286.9, 2307.9]
    Vp_patchy_m_s: [2484.6, 2442.7, 2405.4, 2372.2, 2342.6]
    Ip_change_uniform_percent: [0.0, -10.638, -12.294, -13.483, -14.548]
    Ip_change_patchy_percent: [0.0, -3.6519, -7.0604, -10.255, -13.261]
packwood-troll-porosity35:
  source: Packwood 1997 eqs 3.5, 3.12-3.21
  inputs:
    porosity_frac: 0.35
    K_mineral_GPa: 47.1
    rho_mineral_g_cm3: 2.642
    phases: [water, oil, gas]
    K_fluid_GPa: [2.25, 1.02, 0.030945]
    rho_fluid_g_cm3: [1.0, 0.8, 0.101949]
    Sw_frac: 0.06
    gas_saturation_frac: [0.0, 0.2, 0.4, 0.6, 0.8]
  recomputed:
    K_dry_GPa: 3.525
    mu_GPa: 3.225
    rho_g_cm3: [2.0015, 1.9526, 1.9038, 1.8549, 1.806]
    Vs_m_s: [1269.4, 1285.2, 1301.5, 1318.6, 1336.3]
    Vp_uniform_m_s: [2269.9, 2044.5, 2050.7, 2070.1, 2094.0]
    Vp_patchy_m_s: [2269.9, 2227.1, 2189.9, 2157.5, 2129.5]
    Ip_change_uniform_percent: [0.0, -12.126, -14.068, -15.482, -16.759]
    Ip_change_patchy_percent: [0.0, -4.2802, -8.2359, -11.912, -15.346]
packwood-time-lapse-impedance:
  source: Packwood 1997 section 4.3.5
  inputs:
    rocks: [Troll, Oseberg]
    rho_change_percent: -7.9
    Vp_change_percent: [3.0, 3.8]
  recomputed:
    Ip_change_percent: [-5.137, -4.4002]
packwood-shuey-sign:
  source: Packwood 1997 eqs 4.8-4.10
  inputs:
    Vp_km_s: [2.4, 2.3]
    Vs_km_s: [1.1, 1.1]
    rho_g_cm3: [2.25, 2.17]
    angle_deg: [0.0, 15.0, 30.0]
  recomputed:
    R_shuey: [-0.039376, -0.039836, -0.042485]
    R_shuey_as_printed: [-0.039376, -0.041817, -0.049876]
    R_zoeppritz: [-0.039361, -0.039803, -0.042268]
packwood-diffusivity:
  source: Packwood 1997 eqs 5.6-5.7
  inputs: {porosity_frac: 0.136, permeability_m2: 6.7e-13, viscosity_Pa_s: 0.001, K_dry_GPa: 23.7, K_mineral_GPa: 36.6, K_fluid_GPa: 2.25, frequency_Hz: 10000}
  recomputed: {diffusivity_m2_s: 10.097, length_cm: 3.1775, diffusivity_with_F_equal_K_fluid_m2_s: 11.085, length_with_F_equal_K_fluid_cm: 3.3293, diffusivity_with_K_fluid_2p55_K_mineral_38_m2_s: 11.231,
    diffusivity_eq_2p13_m2_s: 1.5075}
packwood-field-patch-size:
  source: Packwood 1997 section 5.5.2
  inputs: {porosity_frac: 0.32, permeability_mD: 500, viscosity_cP: 1, frequency_Hz: 2000, K_fluid_GPa: 2.88, K_dry_GPa: 1.75, K_mineral_GPa: 38, wavelength_m: 1}
  recomputed: {size_min_cm: 4.394, size_min_with_F_equal_K_fluid_cm: 4.7123, size_max_cm: 25.0}
packwood-ottawa-forward:
  source: Packwood 1997 eqs 5.4, 5.8-5.9, 5.11
  inputs: {K_dry_GPa: 1.75, mu_GPa: 1.72, K_mineral_GPa: 38.0, porosity_frac: 0.33, K_liquid_GPa: 2.55, K_gas_GPa: 0.018, rho_mineral_g_cm3: 2.65, rho_liquid_g_cm3: 1.01,
    rho_gas_g_cm3: 0.06, Sw_frac: 0.75}
  recomputed: {rho_g_cm3: 2.0304, M_patchy_GPa: 7.462, Vp_patchy_km_s: 1.917, Vp_uniform_km_s: 1.4446, Vs_km_s: 0.92039, poisson_patchy: 0.35023, poisson_uniform: 0.15833}
packwood-ottawa-inversion:
  source: Packwood 1997 eqs 5.2, 5.10, 5.11
  inputs: {K_mineral_GPa: 38.0, porosity_frac: 0.33, K_liquid_GPa: 2.55, K_gas_GPa: 0.018, rho_mineral_g_cm3: 2.65, rho_liquid_g_cm3: 1.01, rho_gas_g_cm3: 0.06,
    Sw_frac: 0.75, M_GPa: 7.461951, mu_GPa: 1.72}
  recomputed: {K_dry_patchy_GPa: 1.75, Vp_dry_patchy_km_s: 1.5091, poisson_dry_patchy: 0.12984, K_dry_uniform_GPa: 5.0081, Vp_dry_uniform_km_s: 2.0279,
    poisson_dry_uniform: 0.34592, K_dry_patchy_as_printed_GPa: 2.3902, Vp_dry_patchy_as_printed_km_s: 1.6242, poisson_dry_patchy_as_printed: 0.20981, Vp_dry_uniform_with_wet_density_km_s: 1.8963,
    Vs_dry_km_s: 0.98425}
packwood-ottawa-inversion-rounded:
  source: Packwood 1997 eqs 5.2, 5.10, 5.11
  inputs: {K_mineral_GPa: 38.0, porosity_frac: 0.33, K_liquid_GPa: 2.55, K_gas_GPa: 0.018, rho_mineral_g_cm3: 2.65, rho_liquid_g_cm3: 1.01, rho_gas_g_cm3: 0.06,
    Sw_frac: 0.75, Vp_km_s: 1.91, Vs_km_s: 0.92}
  recomputed: {K_dry_patchy_GPa: 1.7025, Vp_dry_patchy_km_s: 1.4998, poisson_dry_patchy: 0.12235, K_dry_uniform_GPa: 4.9547, Vp_dry_uniform_km_s: 2.0202,
    poisson_dry_uniform: 0.34455, K_dry_patchy_as_printed_GPa: 2.3414, Vp_dry_patchy_as_printed_km_s: 1.6153, poisson_dry_patchy_as_printed: 0.20515, Vp_dry_uniform_with_wet_density_km_s: 1.8891,
    Vs_dry_km_s: 0.98383}
packwood-ottawa-wrong-pattern:
  source: Packwood 1997 eq 5.10, section 5.4.1
  inputs: {K_dry_GPa: 1.75, mu_GPa: 1.72, K_mineral_GPa: 38.0, porosity_frac: 0.33, K_liquid_GPa: 2.55, K_gas_GPa: 0.018, rho_mineral_g_cm3: 2.65, rho_liquid_g_cm3: 1.01,
    rho_gas_g_cm3: 0.06, Sw_frac: 0.75, true_pattern: uniform}
  recomputed: {K_dry_patchy_GPa: -0.67434, poisson_dry_patchy: 9.0142}
packwood-mineral-average:
  source: Packwood 1997 eqs 5.14-5.15
  inputs: {clay_frac: 0.1, K_quartz_GPa: 38, K_clay_GPa: 21, rho_quartz_g_cm3: 2.65, rho_clay_g_cm3: 2.58}
  recomputed: {K_mineral_GPa: 35.727, K_mineral_as_printed_GPa: 54.354, rho_mineral_g_cm3: 2.643}
packwood-density-archie:
  source: Packwood 1997 eqs 5.12-5.13
  inputs: {rho_g_cm3: 1.925656, Rt_ohm_m: 4.3945313, Rw_ohm_m: 0.05, rho_mineral_g_cm3: 2.643, rho_liquid_g_cm3: 1.053, rho_gas_g_cm3: 0.122}
  recomputed: {porosity_frac: 0.32, Sw_frac: 0.3}
packwood-p-only:
  source: Packwood 1997 eqs 5.17-5.21
  inputs: {K_dry_GPa: 1.75, mu_GPa: 1.72, K_mineral_GPa: 38.0, porosity_frac: 0.33, K_liquid_GPa: 2.55, K_gas_GPa: 0.018, rho_mineral_g_cm3: 2.65, rho_liquid_g_cm3: 1.01,
    rho_gas_g_cm3: 0.06, mu_mineral_GPa: 44, Sw_frac: 0.75}
  recomputed: {M_mineral_GPa: 96.667, M_dry_GPa: 4.0433, M_uniform_GPa: 4.2392, M_patchy_GPa: 7.6612, M_dry_round_trip_GPa: 4.0433, M_dry_as_printed_GPa: 2.0217,
    M_dry_from_exact_patchy_M_GPa: 3.8784, Vp_error_patchy_percent: 1.3262, Vp_error_full_brine_percent: 2.4733}
