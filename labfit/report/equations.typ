#let Kd = $K_"dry"$
#let Sw = $S_w$
#let equations = (
  "density": $ rho_f = Sw rho_l + (1 - Sw) rho_g quad rho_b = (1 - phi.alt) rho_s + phi.alt rho_f quad rho_e = rho_b - phi.alt_c rho_f slash kappa quad V_p = sqrt(M slash rho_e) quad V_s = sqrt(mu slash rho_e) $,
  "geertsma-smit": $ beta = Kd / K^* quad 1 / N = (1 - phi.alt_c - beta) / K^* + phi.alt_c / K_f quad M_"GS" = Kd + 4 / 3 mu + N [(phi.alt_c rho_b) / (kappa rho_f) + (1 - beta)(1 - beta - (2 phi.alt_c) / kappa)] $,
  "biot-high-frequency": $ M = M_"GS" / 2 + sqrt(M_"GS"^2 / 4 - (Kd + 4 / 3 mu) (N phi.alt_c rho_e) / (kappa rho_f)) $,
  "raymer": $ K^* = rho_s [(1 - phi.alt_d)^2 sqrt((K_s + 4 mu_s slash 3) slash rho_s) + phi.alt_d sqrt(K_l slash rho_l)]^2 - 4 / 3 mu_s $,
  "hashin-shtrikman": $ K^* = [(1 - phi.alt_d) / (K_s + z) + phi.alt_d / (K_l + z)]^(-1) - z quad z = 4 / 3 mu_s $,
  "dry-point": $ Kd = rho_b (V_p^2 - 4 V_s^2 slash 3) quad mu = rho_e V_s^2 quad "at" Sw = 0 $,
  "model uniform": $ M_u = M(K_f) quad 1 slash K_f = Sw slash K_l + (1 - Sw) slash K_g $,
  "model segregated": $ M_s = M(K_f) quad K_f = Sw K_l + (1 - Sw) K_g $,
  "model patchy": $ 1 slash M = Sw slash M(Sw = 1) + (1 - Sw) slash M(Sw = 0) $,
  "model patchy-segregation": $ 1 / M = (1 - t) / M_u + t / M_s quad t = "clip"((Sw - S_"onset") / (S_"end" - S_"onset"), 0, 1) $,
  "model brie": $ K_f = (K_l - K_g) S_w^e + K_g $,
  "model wet-frame": $ Delta C = c [1 / Kd - 1 / ((1 - phi.alt_c) K^*)] quad 1 / K_"wet" = 1 / Kd - Delta C quad 1 / mu_"wet" = 1 / mu - 4 / 15 Delta C \ 1 / M = (1 - t) / (M_u (Kd, mu)) + t / (M_s (K_"wet", mu_"wet")) quad 1 / mu_"eff" = (1 - t) / mu + t / mu_"wet" $,
  "model white": $ M = K_oo / (1 - K_oo W) + 4 / 3 mu quad W = (3 a^2 (R_1 - R_2)(Q_2 - Q_1)) / (b^3 i omega (Z_1 + Z_2)) quad 1 / V_p = "Re" sqrt(rho_b / M) quad 1 / Q = ("Im" M) / ("Re" M) $,
  "patterns": $ M(K_f) = Kd + 4 / 3 mu + (1 - Kd slash K_s)^2 / (phi.alt slash K_f + (1 - phi.alt) slash K_s - Kd slash K_s^2) quad "uniform:" 1 / K_f = sum S_i / K_i quad "patchy:" 1 / M = sum S_i / M(K_i) $,
  "capillary": $ Sw = S_"irr" + (1 - S_"irr") (P_t slash P_c)^0.9 quad S_"irr" = 11.59 phi.alt^1.26 k^(-0.35) - 0.01 quad P_t = 52 k^(-0.43) $,
)
