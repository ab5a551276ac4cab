(** Arithmetic of the diameter and the constants. *)
From PZRL Require Export model_free.Formulas probability.CountingFacts.

Lemma exp2_pos x : 0 < exp2 x.
Proof. apply exp_pos. Qed.

Lemma exp2_plus x y : exp2 (x + y) = exp2 x * exp2 y.
Proof. apply Rpower_plus. Qed.

Lemma exp2_le x y : x <= y -> exp2 x <= exp2 y.
Proof. apply Rle_Rpower. lra. Qed.

Lemma exp2_INR n : exp2 (INR n) = 2 ^ n.
Proof. apply Rpower_pow. lra. Qed.

Lemma exp2_1 : exp2 1 = 2.
Proof. apply Rpower_1. lra. Qed.

Lemma Rpower_exp2 x y : Rpower x y = exp2 (log2 x * y).
Proof. unfold exp2, Rpower, log2. f_equal. pose proof ln_2_above. field. lra. Qed.

Lemma exp2_log2 x : 0 < x -> exp2 (log2 x) = x.
Proof. intros. rewrite <- (Rmult_1_r (log2 x)), <- Rpower_exp2. now apply Rpower_1. Qed.

Lemma ln_8 : ln 8 = 3 * ln 2.
Proof. replace 8 with (2 * 2 * 2) by lra. rewrite !ln_mult; lra. Qed.

Lemma logarithms T delta : (1 <= T)%nat -> 0 < delta < 1 ->
  0 <= ln (INR T) /\ ln delta < 0 /\ ln (INR T / delta) = ln (INR T) - ln delta.
Proof.
  intros HT%INR_ge_1 Hd. rewrite <- ln_1.
  repeat split; [apply ln_mono | apply ln_increasing | apply ln_quotient]; lra.
Qed.

(** The paper's c_d^(f) is large enough, whatever the zooming dimension. *)
Lemma paper_c_d_suffices c_z d T delta : 4 <= c_z -> 0 <= d -> (1 <= T)%nat -> 0 < delta < 1 ->
  c_d_corrected T delta <= c_d_paper c_z d T delta.
Proof.
  intros Hc Hd HT Hdelta. destruct (logarithms T delta) as (? & ? & E); auto.
  unfold c_d_corrected, c_d_paper. apply le_div; [lra|].
  assert (0 < c_z / delta) by (apply Rdiv_lt_0_compat; lra).
  unfold exp2, Rpower.
  rewrite !ln_mult, !ln_exp, (ln_quotient c_z) by (auto using exp_pos, Rmult_lt_0_compat; lra).
  replace ((1 + _) * _) with (ln (INR T / delta) + ln 8) by (field; lra).
  assert (1 <= (d + 3) / (d + 2)) by (apply le_div; lra).
  pose proof ln_2_above. pose proof (ln_mono 2 c_z). rewrite ln_8. nra.
Qed.

Section Valid.
  Context {k : inputs} (V : valid k).

  Lemma mixing_ge_1 : 1 <= mixing k.
  Proof. destruct V. apply le_div; lra. Qed.

  Lemma confidence_large :
    3 * ln 2 + ln (INR (horizon k)) - ln (delta k) <= confidence k /\
    0 <= ln (INR (horizon k)) /\ ln (delta k) < 0.
  Proof.
    destruct V as [_ _ _ HT Hd Hc], (logarithms _ _ HT Hd) as (? & ? & E). split; auto.
    eapply Rle_trans; [|apply Rmult_le_compat_r, Hc; lra].
    unfold c_d_corrected. rewrite ln_8, E. right. field. lra.
  Qed.

  Lemma confidence_ge_2 : 2 <= confidence k.
  Proof. pose proof confidence_large. pose proof ln_2_above. lra. Qed.

  Lemma exp2_c_k : exp2 (c_k k) = (c_z k * mixing k) ^ 2 * confidence k.
  Proof.
    pose proof mixing_ge_1. pose proof confidence_ge_2. destruct V. unfold c_k.
    replace (2 * C_mix k * _ / _) with (c_z k * mixing k) by (unfold c_z, mixing; field; lra).
    rewrite double, exp2_plus, exp2_log2.
    - rewrite <- (sqrt_sqrt (confidence k)) at 3 by lra. ring.
    - apply Rmult_lt_0_compat; [unfold c_z; nra | apply sqrt_lt_R0; lra].
  Qed.

  Lemma exp2_c_k_large : 32 <= exp2 (c_k k).
  Proof.
    rewrite exp2_c_k. pose proof mixing_ge_1. pose proof confidence_ge_2. destruct V.
    assert (4 <= c_z k * mixing k) by (unfold c_z; nra).
    assert (16 <= (c_z k * mixing k) ^ 2) by nra. nra.
  Qed.

  (** The diameter is [mixing * (noise + switching)], where n = 1 v N. *)
  Lemma diameter_parts N K : exists noise switching, let n := INR (Nat.max 1 N) in
    diameter k N K = mixing k * (noise + switching) /\ 1 <= n /\ 0 <= noise /\ 0 < switching /\
    noise * noise * n = confidence k /\ switching * n = 1 + INR K.
  Proof.
    pose proof (INR_ge_1 _ (Nat.le_max_l 1 N)). pose proof confidence_ge_2. pose proof (pos_INR K).
    do 2 eexists. split; [reflexivity|]. repeat split; auto using sqrt_pos.
    - apply Rdiv_lt_0_compat; lra.
    - rewrite sqrt_sqrt; [field | apply le_div]; lra.
    - field. lra.
  Qed.

  Lemma diameter_above N K : 1 <= diameter k N K * INR (Nat.max 1 N).
  Proof.
    destruct (diameter_parts N K) as (a & b & -> & ? & ? & ? & ? & ?).
    pose proof mixing_ge_1. pose proof (pos_INR K).
    assert (1 <= (a + b) * INR (Nat.max 1 N)) by nra. nra.
  Qed.

  Lemma diameter_pos N K : 0 < diameter k N K.
  Proof. pose proof (diameter_above N K). pose proof (pos_INR (Nat.max 1 N)). nra. Qed.

  Lemma diameter_halves N K N' : (1 <= N <= N')%nat -> (N' <= 2 * N)%nat ->
    diameter k N K <= 2 * diameter k N' (S K).
  Proof.
    intros HN twice%le_INR. rewrite mult_INR in twice. change (INR 2) with (1 + 1) in twice.
    destruct (diameter_parts N K) as (a & b & -> & facts),
      (diameter_parts N' (S K)) as (a' & b' & -> & facts').
    rewrite Nat.max_r in facts, facts' by lia. rewrite S_INR in facts'. pose proof mixing_ge_1.
    assert (a <= 2 * a').
    { apply le_of_squares; [lra|]. apply Rmult_le_reg_r with (INR N); [lra|].
      assert (0 <= a' * a') by nra. nra. }
    assert (b <= 2 * b') by (apply Rmult_le_reg_r with (INR N); nra). nra.
  Qed.

  (** A small diameter takes many plays. *)
  Lemma plays_to_shrink N K gamma : gamma <= 1 -> diameter k N K < gamma / c_z k ->
    exp2 (c_k k) <= INR N * gamma ^ 2.
  Proof.
    intros Hg small. pose proof mixing_ge_1. assert (4 <= c_z k) by (destruct V; unfold c_z; lra).
    assert (small' : diameter k N K * c_z k < gamma).
    { replace gamma with (gamma / c_z k * c_z k) by (field; lra). nra. }
    destruct N; [pose proof (diameter_above 0 K); simpl in *; nra|].
    destruct (diameter_parts (S N) K) as (a & b & E & ? & ? & ? & root & _).
    rewrite Nat.max_r in * by lia. rewrite exp2_c_k, <- root. rewrite E in small'.
    assert (0 < c_z k * mixing k) by nra. assert (0 <= c_z k * mixing k * a <= gamma) by nra.
    assert ((c_z k * mixing k * a) ^ 2 <= gamma ^ 2) by (apply pow_incr; auto). nra.
  Qed.

  Lemma doubling_outruns j :
    (16 * (j + 3) < 3 * 2 ^ j -> 9 * (j + 2) * (j + 2) <= (j + 3) * 2 ^ j)%nat.
  Proof.
    do 6 (destruct j as [|j]; [cbn; lia|]). intros _. cbn [Nat.pow].
    pose proof (Nat.pow_gt_lin_r 2 j). nia.
  Qed.

  (** A policy that is still chosen after 2^j plays has had at most half of its allowance. *)
  Lemma plays_when_chosen j Delta : (2 ^ j <= horizon k)%nat -> 0 <= Delta <= 1 ->
    Delta <= (2 + L_gain k) * diameter k (2 ^ j) (S j) -> 2 * INR (2 ^ j) * Delta ^ 2 <= exp2 (c_k k).
  Proof.
    intros within%le_INR range chosen. rewrite exp2_c_k.
    destruct (diameter_parts (2 ^ j) (S j)) as (a & b & E & Hn & Ha & Hb & root & switch).
    rewrite E in chosen. pose proof (Nat.pow_nonzero 2 j). rewrite Nat.max_r in * by lia.
    assert (large : 2 / 3 * (INR j + 3) <= confidence k).
    { apply ln_mono in within; [|lra]. rewrite pow_INR in within. change (INR 2) with 2 in within.
      rewrite ln_pow in within by lra.
      pose proof confidence_large. pose proof ln_2_above. pose proof (pos_INR j). nra. }
    rewrite S_INR in switch. pose proof confidence_ge_2. set (n := INR (2 ^ j)) in *.
    rewrite <- Rmult_assoc in chosen. set (x := (2 + L_gain k) * mixing k) in *.
    assert (2 <= x) by (pose proof mixing_ge_1; destruct V; unfold x; nra).
    replace (c_z k * mixing k) with (2 * x) by (unfold x, c_z; ring). clear E.
    destruct (Rle_lt_dec n (8 * confidence k)).
    - assert (Delta ^ 2 <= 1) by nra. assert (4 <= x ^ 2) by nra. nra.
    - assert (outrun : 9 * (INR j + 2) * (INR j + 2) <= (INR j + 3) * n).
      { pose proof (fun less => le_INR _ _ (doubling_outruns j (INR_lt _ _ less))) as G.
        rewrite !mult_INR, !plus_INR in G. fold n in G. simpl INR in G. lra. }
      assert (b <= 41 / 100 * a).
      { apply le_of_squares; [lra|]. apply Rmult_le_reg_r with (n * n); [nra|].
        replace (b * b * (n * n)) with ((b * n) ^ 2) by ring. rewrite switch.
        replace (_ * (n * n)) with ((41 / 100) ^ 2 * (a * a * n) * n) by ring. rewrite root. nra. }
      assert (Delta ^ 2 <= (141 / 100 * x * a) ^ 2) by (apply pow_incr; nra).
      rewrite <- root. pose proof (pow2_ge_0 (x * a)). nra.
  Qed.
End Valid.
