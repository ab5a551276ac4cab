(** What is proved of Appendices B, C and I and of Theorem 4.1, on any state space. *)
From PZRL Require Export ergodic.Definitions.

Definition I_6 : Prop := forall (X : space) (mu nu : functional X) v,
  is_law mu -> is_law nu -> observable v -> Rabs (mu v - nu v) <= tv mu nu * span v / 2.

Definition I_7 : Prop := forall (X : space) (P Q : X -> functional X) c,
  is_kernel P -> is_kernel Q -> (forall s, tv (P s) (Q s) <= c) ->
  forall m s, tv (steps P m s) (steps Q m s) <= INR m * c.

(** The law of Assumption 2.2 is the only stationary one, and its mean reward is the gain. *)
Definition stationary_law : Prop := forall (X : space) P (mu : functional X) C alpha,
  ergodic P mu C alpha ->
  stationary P mu /\
  (forall nu f, is_law nu -> stationary P nu -> observable f -> nu f = mu f) /\
  (forall r s, observable r -> has_gain P r s (mu r)).

Definition B_1_i : Prop := forall (X : space) P (mu : functional X) C alpha,
  ergodic P mu C alpha ->
  forall i s s', (m_star C alpha <= i)%nat -> tv (steps P i s) (steps P i s') <= 2 * alpha.

Definition B_1_ii : Prop := forall (X : space) (P : X -> functional X) m a,
  is_kernel P -> (1 <= m)%nat -> 0 < a < 1 ->
  (forall s s', tv (steps P m s) (steps P m s') <= 2 * a) ->
  exists mu, ergodic P mu (2 / a) (Rpower a (/ INR m)) /\
             ((forall s, countably_additive (P s)) -> countably_additive mu).

Definition B_2 : Prop := forall (X : space) P (mu first second : functional X) C alpha,
  ergodic P mu C alpha -> is_law first -> is_law second ->
  exists total, series (fun i => tv (after P i first) (after P i second)) total /\
                total <= INR (m_star C alpha) / (1 - alpha) * tv first second.

(** Here and below, d is any bound on the distance in the sup metric, so also the least. *)
Definition B_3 : Prop := forall X A (M : mdp X A) rho_A L_p C alpha phi1 phi2 mu1 mu2,
  is_metric rho_A -> lipschitz_transition M rho_A L_p ->
  ergodic_policy M phi1 mu1 C alpha -> ergodic_policy M phi2 mu2 C alpha ->
  let factor := INR (m_star C alpha) * L_p / (1 - alpha) in
  let rho := apart rho_A phi1 phi2 in
  (integrable mu1 rho -> tv mu1 mu2 <= factor * integral mu1 rho) /\
  (forall d, measurable rho -> (forall s, rho s <= d) ->
             integrable mu1 rho /\ factor * integral mu1 rho <= factor * d).

Definition Theorem_4_1_i : Prop := forall X A (M : mdp X A) rho_A L_r L_p C alpha phi1 phi2 mu1 mu2,
  is_metric rho_A -> lipschitz_reward M rho_A L_r -> lipschitz_transition M rho_A L_p ->
  ergodic_policy M phi1 mu1 C alpha -> ergodic_policy M phi2 mu2 C alpha ->
  forall d, (forall s, apart rho_A phi1 phi2 s <= d) ->
  exists J1 J2, (forall s, has_gain (chain M phi1) (earned M phi1) s J1) /\
                (forall s, has_gain (chain M phi2) (earned M phi2) s J2) /\
                Rabs (J1 - J2) <= L_J L_r L_p C alpha * d.

Definition Theorem_4_1_ii : Prop := forall X A (M : mdp X A) rho_A L_r L_p C alpha phi1 phi2 mu1 mu2,
  is_metric rho_A -> lipschitz_reward M rho_A L_r -> lipschitz_transition M rho_A L_p ->
  ergodic_policy M phi1 mu1 C alpha -> ergodic_policy M phi2 mu2 C alpha ->
  forall nu kappa, is_law nu -> 0 < kappa -> dominated mu1 kappa nu -> dominated mu2 kappa nu ->
  integrable nu (apart rho_A phi1 phi2) ->
  exists J1 J2, (forall s, has_gain (chain M phi1) (earned M phi1) s J1) /\
                (forall s, has_gain (chain M phi2) (earned M phi2) s J2) /\
                Rabs (J1 - J2) <= L_J_weighted L_r L_p C alpha kappa * integral nu (apart rho_A phi1 phi2).

Definition bias_formula : Prop := forall X A (M : mdp X A) phi mu C alpha h,
  ergodic_policy M phi mu C alpha -> printed_bias (chain M phi) mu (earned M phi) h ->
  poisson (chain M phi) (earned M phi) (mu (earned M phi)) h.
Definition bias_formula_false : Prop := ~ bias_formula.

Definition bias_formula_corrected : Prop := forall X A (M : mdp X A) phi mu C alpha,
  ergodic_policy M phi mu C alpha ->
  let P := chain M phi in let r := earned M phi in
  exists h, bias P mu r h /\ observable h /\ poisson P r (mu r) h /\ mu h = 0 /\
            forall g, observable g -> poisson P r (mu r) g -> forall s, g s = h s + mu g.

(** Lemma B.4 has the divisor 2. It is stated for the series with either sign. *)
Definition bias_span (divisor : R)
    (is_bias : forall X : space, (X -> functional X) -> functional X -> (X -> R) -> (X -> R) -> Prop) :=
  forall X A (M : mdp X A) phi (mu : functional X) C alpha h,
  ergodic_policy M phi mu C alpha -> is_bias X (chain M phi) mu (earned M phi) h ->
  span h <= C * reward_span M / (divisor * (1 - alpha)).
Definition B_4_false : Prop := ~ bias_span 2 (@printed_bias) /\ ~ bias_span 2 (@bias).
Definition B_4_corrected : Prop := bias_span 1 (@printed_bias) /\ bias_span 1 (@bias).

Definition B_6 : Prop := forall X A (M : mdp X A) phi mu C alpha i,
  ergodic_policy M phi mu C alpha ->
  span (evaluation (chain M phi) (earned M phi) i)
    <= reward_span M * (INR (m_star C alpha) + 1) * (2 - alpha) / (1 - alpha).

(** For any set of policies whose distances are finite. *)
Definition C_2 : Prop := forall (X : space) A (rho_A : A -> A -> R) (nu : functional X)
    (Policy : Type) (act : Policy -> X -> A),
  is_metric rho_A -> is_law nu -> (forall p q, integrable nu (apart rho_A (act p) (act q))) ->
  is_metric (fun p q => integral nu (apart rho_A (act p) (act q))).
