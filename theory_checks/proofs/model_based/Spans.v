(** Lemmas A.7 and A.8 as corrected, and Corollaries A.10 and A.11.

    All rest on one bound: the extended MDP's bias h has span at most sp(w) C_V / 4. The excess has
    a stationary mean of at most sp(w), which bounds the span of P h. Where h is largest, the cell
    is either small, and so is its radius, or has so much mass that the excess cannot be large. *)
From PZRL Require Export model_based.Cube.

Lemma poisson_span {X : space} {P : X -> functional X} {mu C alpha} r J h x y :
  ergodic P mu C alpha -> observable r -> observable h -> poisson P r J h ->
  h x - h y <= INR (m_star C alpha) / (1 - alpha) * span r.
Proof.
  intros E Or Oh Ph. pose proof E as [K _ _ Ha _].
  assert (U : forall n s, h s = sum n (fun t => steps P t s r) - INR n * J + steps P n s h).
  { intros n s. induction n; [simpl; lra|]. cbn [sum]. rewrite S_INR, steps_last.
    pose proof (law_ext (steps P n s) _ _ Ph) as Q. assert (L : is_law (steps P n s)) by laws.
    rewrite !(law_add _ L), (law_const _ L) in Q by laws. lra. }
  apply (le_geometric _ _ (C * span h) alpha); [lra|]. intros n.
  pose proof (summed_differences P E n r x y Or). pose proof (U n x). pose proof (U n y).
  pose proof (near_stationary P E n x h Oh) as A. pose proof (near_stationary P E n y h Oh) as B.
  apply abs_le in A, B. lra.
Qed.

(** The two cases, in numbers. S is the span of h, W that of the reward, q that of P h, K is C_eta,
    t the mixing time, D the diameter of the cell where h is largest, and b the excess there. *)
Lemma two_cases S W q b K t D kappa C_p d :
  0 <= S -> 0 <= W -> 0 <= C_p -> 3 + C_p <= K -> 1 <= t -> 0 < D -> 0 < kappa <= 1 -> (1 <= d)%nat ->
  kappa * q <= t * ((1 + INR d * C_p) * W) -> S <= W + q + b ->
  b <= K * D * S -> b * (kappa * D ^ d) <= W -> kappa * S <= 3/2 * W * (K * (t + 1)) ^ d.
Proof.
  intros HS HW HC HK Ht HD Hk Hd Hq Split Small Large. destruct d as [|n]; [lia|].
  set (y := K * (t + 1)). assert (Hy : 2 <= y) by (unfold y; nra).
  assert (Y : 1 <= INR (Datatypes.S n) <= y ^ n).
  { clear - Hy. induction n; [simpl; lra|]. rewrite S_INR. simpl pow. nra. }
  set (d := INR _) in *. simpl pow at 1. set (Z := y ^ n) in *.
  assert (Common : kappa * (W + q) <= t * (W * (K * Z))).
  { assert (2 + d * C_p <= K * Z) by nra. assert (0 <= t * W) by nra. nra. }
  assert (U : 0 <= W * (K * Z)) by (apply Rmult_le_pos; nra).
  replace (3/2 * W * (y * Z)) with (3/2 * (t + 1) * (W * (K * Z))) by (unfold y; lra).
  destruct (Rle_dec (K * (t + 3) / 2 * D) 1) as [Fine | Coarse].
  - set (u := W * (K * Z)) in *. clearbody u.
    assert (B : b * (t + 3) <= 2 * S) by (clear - Small Fine HS Ht; nra).
    assert (Q : S * (t + 1) <= (W + q) * (t + 3)) by (clear - B Split Ht; nra).
    assert (Q' : kappa * S * (t + 1) <= t * u * (t + 3)) by (clear - Q Common Hk Ht; nra).
    apply Rmult_le_reg_r with (t + 1); [lra|]. assert (0 <= t * t * u) by (clear - Ht U; apply Rmult_le_pos; nra). lra.
  - set (e := K * (t + 3) / 2) in *. assert (He : 0 < e <= y) by (clear - HK HC Ht; unfold e, y; nra).
    assert (O : 1 <= e ^ Datatypes.S n * D ^ Datatypes.S n) by (rewrite <- Rpow_mult_distr; apply pow_R1_Rle; lra).
    assert (En : 0 <= e ^ n <= Z) by (split; [apply pow_le | apply pow_incr]; lra).
    set (v := D ^ _) in *. simpl pow in O. clearbody v Z. set (p := e ^ n) in *. clearbody p.
    assert (Ep : 0 <= e * p <= e * Z) by (clear - He En; nra).
    assert (kappa * b <= W * (e * Z)).
    { apply Rle_trans with (W * (e * p)); [|apply Rmult_le_compat_l; lra].
      set (a := e * p) in *. clearbody a. destruct (Rle_dec (kappa * b) 0) as [N|N]; [clear - N HW Ep; nra|].
      apply Rle_trans with (kappa * b * (a * v)); [clear - N O; nra | clear - Large Ep; nra]. }
    apply (Rmult_le_compat_l kappa) in Split; [|lra]. unfold e in *. lra.
Qed.

Section Bias.
  Context {X : space} {A : Type} {M : mdp X A} {phi : X -> A} {mu lambda : functional X}.
  Context {m : model X} {k : constants}.
  Context (Good : on_model_event M phi mu m k) (Cube : on_the_cube M phi mu m k lambda).
  Context (w : Fine m -> R) (W : R) (Hw : forall x y, w x - w y <= W).
  Let P := chain M phi.
  Let E : ergodic P mu (C_erg k) (alpha k) := proj2 (proj1 Good).
  Let G : model_event m P := proj2 Good.
  Let K := ergodic_kernel _ _ _ _ E.
  Let L := ergodic_law _ _ _ _ E.

  Lemma extended_bias_span g h : optimal m w g h -> forall x y, h x - h y <= W * C_V k / 4.
  Proof.
    intros Opt. destruct (largest m h) as [u Hu], (least m h) as [v Hv], (least m w) as [z0 Hz].
    assert (HS : forall x y, h x - h y <= h u - h v) by (intros x y; specialize (Hu x); specialize (Hv y); lra).
    enough (h u - h v <= W * C_V k / 4) by (intros x y; specialize (HS x y); lra).
    pose proof (excess_nonneg m P K G h) as Pos. pose proof (kappa_range Cube E) as Hk.
    set (f := fun s => excess m P h s + lift m w s - w z0). set (Q := fun s => P s (lift m h)).
    assert (Of : observable f) by (unfold f; laws). assert (OQ : observable Q) by (unfold Q; laws).
    assert (Fb : forall s, 0 <= excess m P h s <= f s)
      by (intros s; specialize (Pos s); specialize (Hz (fine_of m s)); unfold f, lift; lra).
    assert (F0 : forall s, 0 <= f s) by (intros s; specialize (Fb s); lra).
    assert (Mf : mu f <= W).
    { unfold f. rewrite law_sub, (law_add mu L), (law_const mu L) by laws.
      pose proof (limit_is_mean m P K _ _ _ _ _ _ E Opt). specialize (Opt u). specialize (Hw u z0).
      enough (best m h u <= h u) by lra. apply inner_max_le; try laws. intros; now apply weighted_le. }
    set (q := mixing_time k * span (fun s => P s f)).
    assert (Sq : forall x y, Q x - Q y <= q).
    { intros x y. apply (poisson_span _ (g - w z0) Q x y E); try laws. intros s.
      assert (Ls : is_law (P s)) by laws. rewrite <- (law_add _ Ls), <- (law_const _ Ls (g - w z0)) by laws.
      unfold Q at 1. rewrite <- (law_add _ Ls) by laws. apply law_ext. intros x'.
      specialize (Opt (fine_of m x')). unfold f, Q, excess. set (n := P x' _). unfold lift. lra. }
    pose proof (mixing_time_large E) as Ht. pose proof (signs _ _ _ _ _ _ Cube) as (_ & _ & Cp & _ & _ & Hd).
    assert (Hq : kappa' k * q <= mixing_time k * ((1 + INR (d_S k) * C_p k) * W)).
    { unfold q. rewrite <- Rmult_assoc, (Rmult_comm (kappa' k)), Rmult_assoc. apply Rmult_le_compat_l; [lra|].
      apply Rle_trans with (kappa' k * ((1 + INR (d_S k) * C_p k) * W / kappa' k)); [|right; field; lra].
      apply Rmult_le_compat_l; [lra|]. apply span_le; intros x y. apply le_div; [lra|].
      pose proof (next_state_dominated Cube E x f Of F0) as Dom. fold P in Dom.
      assert (P0 : 0 <= P y f) by (apply law_ge; laws).
      pose proof (Rmult_le_pos _ _ (pos_INR (d_S k)) Cp) as B. clear - Dom P0 B Mf Hk. nra. }
    set (b := best m h u - Q (centre m v) - q).
    assert (Hb : forall s, owner m (fine_of m s) = owner m u -> b <= excess m P h s).
    { intros s Same. specialize (Sq s (centre m v)). unfold b, excess. fold (Q s). unfold lift, best. rewrite Same. lra. }
    assert (W0 : 0 <= W) by (specialize (Hw u u); lra).
    assert (Main : kappa' k * (h u - h v) <= 3/2 * W * (C_eta k * (mixing_time k + 1)) ^ d_S k).
    { apply (two_cases _ W q b _ _ (cell_diam m u) _ (C_p k)); auto.
      - specialize (Hu v). lra.
      - exact (C_eta_large Cube).
      - apply diam_range.
      - specialize (Pos (centre m v)). unfold excess in Pos. fold (Q (centre m v)) in Pos. unfold lift in Pos.
        rewrite centre_inside in Pos. pose proof (Opt u). pose proof (Opt v). specialize (Hw u v). unfold b. lra.
      - eapply Rle_trans; [apply (Hb (centre m u)); now rewrite centre_inside|].
        apply excess_le; auto. rewrite centre_inside. apply (radius_bound Cube).
      - assert (Oi : observable (inside u)) by (unfold inside; laws).
        pose proof (assumption_4_4 _ _ _ _ _ _ Cube (inside u) Oi (fun s => proj1 (indicator_range _))) as Low.
        unfold inside at 1, lift in Low. rewrite (cell_volume _ _ _ _ _ _ Cube) in Low.
        assert (Up : b * mu (inside u) <= mu f).
        { rewrite <- (law_scale mu L) by auto. apply law_mono; try laws. intros s. specialize (Fb s).
          unfold inside, lift, indicator. destruct decide as [Same|]; [apply Hb in Same|]; lra. }
        assert (V : 0 <= kappa' k * cell_diam m u ^ d_S k)
          by (apply Rmult_le_pos; [lra | apply pow_le; pose proof (diam_range m u); lra]).
        clearbody b. clear - Low Up V Mf W0. destruct (Rle_dec b 0); nra. }
    pose proof (C_V_large Cube E) as CV. apply Rmult_le_reg_l with (kappa' k); [lra|].
    apply (Rmult_le_compat_l W) in CV; lra.
  Qed.

  Lemma iterates_span i : span (iterate m w i) <= W * C_V k / 2.
  Proof.
    destruct (solution_exists m w) as (g & h & _ & Opt).
    apply (@span_le (discrete _ (some_cell m))); intros x y.
    pose proof (iterate_span m w g h _ i x y Opt (extended_bias_span g h Opt)). lra.
  Qed.

  Lemma limit_near_mean : exists g, has_limit m w g /\
    mu (lift m w) <= g <= mu (lift m w) + C_eta k * (W * C_V k / 4) * diam_b m mu.
  Proof.
    destruct (solution_exists m w) as (g & h & Lim & Opt). exists g. split; auto.
    rewrite (limit_is_mean m P K _ _ _ _ _ _ E Opt).
    enough (0 <= mu (excess m P h) <= C_eta k * (W * C_V k / 4) * mu (lift m (cell_diam m))) as [? H]
      by (change (diam_b m mu) with (mu (lift m (cell_diam m))); lra).
    split; [apply law_ge; try laws; now apply excess_nonneg|].
    rewrite <- (law_scale mu L) by laws. apply law_mono; try laws. intros s.
    pose proof (excess_le m P K G h _ _ s (extended_bias_span g h Opt) (radius_bound Cube _)). unfold lift. lra.
  Qed.
End Bias.

Lemma r_tilde_span {X A} {M : mdp X A} {phi mu m k lambda} : on_the_cube M phi mu m k lambda ->
  forall x y, r_tilde M phi m k x - r_tilde M phi m k y <= 1 + (1 + L_phi k) * L_r k / 2.
Proof.
  intros Cube x y. pose proof (diam_span Cube x y). destruct (signs _ _ _ _ _ _ Cube) as (? & _ & _ & ? & _).
  unfold r_tilde, optimistic_reward, earned. assert (0 <= (1 + L_phi k) * L_r k) by nra.
  pose proof (reward_range _ _ M (centre m x) (phi (centre m x))).
  pose proof (reward_range _ _ M (centre m y) (phi (centre m y))). nra.
Qed.

Lemma r_clipped_span {X A} {M : mdp X A} {phi mu m k lambda} : on_the_cube M phi mu m k lambda ->
  forall x y, r_clipped M phi m k x - r_clipped M phi m k y <= 1.
Proof.
  intros Cube x y. destruct (signs _ _ _ _ _ _ Cube) as (? & _ & _ & ? & _).
  enough (r_clipped M phi m k x <= 1 /\ 0 <= r_clipped M phi m k y) by lra.
  split; [apply Rmin_r | apply Rmin_glb; [|lra]].
  apply Rplus_le_le_0_compat; [apply reward_range|]. apply Rmult_le_pos; [nra | left; apply diam_range].
Qed.

Theorem index_iterates_span : A_7_corrected.
Proof.
  intros X A M phi mu m k lambda i Good Cube. repeat split.
  - intros w. apply (iterates_span Good Cube). intros x y.
    apply (@span_ge (discrete _ (some_cell m))), (finite_bounded (cells m)). laws.
  - pose proof (C_V_at_least_6 Cube (proj2 (proj1 Good))).
    pose proof (iterates_span Good Cube _ _ (r_clipped_span Cube) i). lra.
  - pose proof (iterates_span Good Cube _ _ (r_tilde_span Cube) i). unfold C_V_unclipped. lra.
Qed.

Theorem diameter_iterates_span : A_10.
Proof.
  intros X A M phi mu m k lambda i Good Cube. pose proof (C_V_at_least_6 Cube (proj2 (proj1 Good))).
  pose proof (iterates_span Good Cube _ _ (diam_span Cube) i). lra.
Qed.

Lemma diam_b_nonneg {X} (m : model X) mu : is_law mu -> 0 <= diam_b m mu.
Proof. intros L. apply (law_ge mu (lift m (cell_diam m))); [auto | laws | intros; left; apply diam_range]. Qed.

Theorem index_upper_bound : A_8_corrected.
Proof.
  intros X A M phi mu m k lambda rho_S rho_A Good Cube Cells.
  destruct (limit_near_mean Good Cube _ _ (r_clipped_span Cube)) as (g & Lim & _ & B).
  destruct (limit_near_mean Good Cube _ _ (r_tilde_span Cube)) as (g' & Lim' & _ & B').
  destruct Good as [E _]. exists (mu (earned M phi)). split; [exact (policy_gain E)|].
  destruct E as [Or E]. pose proof E as [_ L _ _ _].
  assert (mu (lift m (r_tilde M phi m k)) <= mu (earned M phi) + 2 * (1 + L_phi k) * L_r k * diam_b m mu).
  { change (diam_b m mu) with (mu (lift m (cell_diam m))). rewrite <- (law_scale mu L), <- (law_add mu L) by laws.
    apply law_mono; try laws. intros s. apply (bonus_covers s Cells). }
  assert (mu (lift m (r_clipped M phi m k)) <= mu (lift m (r_tilde M phi m k)))
    by (apply law_mono; try laws; intros; apply Rmin_l).
  assert (0 <= C_eta k * C_V k * diam_b m mu).
  { pose proof (C_V_at_least_6 Cube E). pose proof (C_eta_large Cube).
    destruct (signs _ _ _ _ _ _ Cube) as (_ & _ & ? & _).
    repeat apply Rmult_le_pos; try lra. now apply diam_b_nonneg. }
  split; [exists g | exists g']; split; auto; unfold C_ub, C_ub_unclipped, C_V_unclipped; lra.
Qed.

Lemma diameter_limit {X A} {M : mdp X A} {phi mu m k lambda} :
  on_model_event M phi mu m k -> on_the_cube M phi mu m k lambda ->
  0 < c_diam k /\ exists g, has_limit m (cell_diam m) g /\ diam_b m mu <= g <= c_diam k * diam_b m mu.
Proof.
  intros Good Cube. destruct (limit_near_mean Good Cube _ _ (diam_span Cube)) as (g & Lim & B).
  change (mu (lift m (cell_diam m))) with (diam_b m mu) in B. destruct Good as [[_ E] _].
  pose proof (C_V_at_least_6 Cube E). pose proof (C_eta_large Cube).
  destruct (signs _ _ _ _ _ _ Cube) as (? & _ & ? & ? & _).
  assert (18 <= C_eta k * C_V k) by nra.
  assert (Hc : 1 + C_eta k * C_V k / 8 <= c_diam k) by (unfold c_diam, C_ub; nra).
  assert (D : 0 <= diam_b m mu) by apply diam_b_nonneg, E.
  split; [lra|]. exists g. split; auto. clear - B Hc D. nra.
Qed.

Theorem diameter_upper_bound : A_11.
Proof.
  intros X A M phi mu m k lambda Good Cube. destruct (diameter_limit Good Cube) as (_ & g & H).
  exists g. tauto.
Qed.

Theorem approximate_diameter_is_tight : diameter_sandwich.
Proof.
  intros X A M phi mu m k lambda Good Cube. destruct (diameter_limit Good Cube) as (Pos & g & Lim & B).
  exists g. split; auto. split; [|apply div_le; lra].
  apply Rmult_le_compat_r; [left; now apply Rinv_0_lt_compat | lra].
Qed.
