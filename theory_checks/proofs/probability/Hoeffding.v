(** Hoeffding's lemma, as a fact about real numbers: the chord of an exponential over an
    interval lies above it, and is not far above it anywhere. *)
From PZRL Require Import probability.CountingFacts.

Lemma derivative_is f x l l' : derivable_pt_lim f x l -> l = l' -> derivable_pt_lim f x l'.
Proof. intros ? <-. auto. Qed.

Ltac differentiate :=
  lazymatch goal with
  | |- derivable_pt_lim (fun _ => ?c) _ _ => apply (derivable_pt_lim_const c)
  | |- derivable_pt_lim (fun u => u) _ _ => apply derivable_pt_lim_id
  | |- derivable_pt_lim exp _ _ => apply derivable_pt_lim_exp
  | |- derivable_pt_lim (fun u => exp u) _ _ => apply derivable_pt_lim_exp
  | |- derivable_pt_lim (fun u => @?f u + @?g u) _ _ =>
      apply (derivable_pt_lim_plus f g); differentiate
  | |- derivable_pt_lim (fun u => @?f u - @?g u) _ _ =>
      apply (derivable_pt_lim_minus f g); differentiate
  | |- derivable_pt_lim (fun u => @?f u * @?g u) _ _ =>
      apply (derivable_pt_lim_mult f g); differentiate
  | |- derivable_pt_lim (fun u => @?f u / @?g u) _ _ =>
      apply (derivable_pt_lim_div f g); [differentiate | differentiate |]
  | |- derivable_pt_lim (fun u => ln (@?f u)) _ _ =>
      apply (derivable_pt_lim_comp f ln); [differentiate | apply derivable_pt_lim_ln]
  end.

Lemma above_tangent f f' f'' :
  (forall u, derivable_pt_lim f u (f' u)) -> (forall u, derivable_pt_lim f' u (f'' u)) ->
  (forall u, 0 <= f'' u) -> f' 0 = 0 -> forall u, f 0 <= f u.
Proof.
  intros D D' convex flat u. destruct (Rtotal_order u 0) as [neg | [-> | pos]]; [|lra|].
  - destruct (MVT_cor2 f f' u 0) as (v & E & Hv); auto.
    destruct (MVT_cor2 f' f'' v 0) as (w & E' & _); auto; [lra|].
    specialize (convex w). assert (f' v <= 0) by nra. nra.
  - destruct (MVT_cor2 f f' 0 u) as (v & E & Hv); auto.
    destruct (MVT_cor2 f' f'' 0 v) as (w & E' & _); auto; [lra|].
    specialize (convex w). assert (0 <= f' v) by nra. nra.
Qed.

Lemma chord_is_close p u : 0 <= p <= 1 -> 1 - p + p * exp u <= exp (p * u + u * u / 8).
Proof.
  intros Hp. assert (pos : forall v, 0 < 1 - p + p * exp v).
  { intros v. pose proof (exp_pos v). destruct (Req_dec p 0); nra. }
  pose (q v := p * exp v / (1 - p + p * exp v)).
  pose (f v := p * v + v * v / 8 - ln (1 - p + p * exp v)).
  assert (least : f 0 <= f u).
  { apply (above_tangent f (fun v => p + v / 4 - q v) (fun v => (q v - 1 / 2) ^ 2));
      unfold f, q; try (intros v; specialize (pos v)).
    - eapply derivative_is; [differentiate; lra | unfold Rsqr; field; lra].
    - eapply derivative_is; [differentiate; lra | unfold Rsqr; field; lra].
    - apply pow2_ge_0.
    - rewrite exp_0. field. lra. }
  unfold f in least. rewrite exp_0 in least.
  replace (1 - p + p * 1) with 1 in least by ring. rewrite ln_1 in least.
  rewrite <- (exp_ln _ (pos u)). apply exp_le. lra.
Qed.

Lemma chord_is_above p u : 0 <= p <= 1 -> exp (p * u) <= 1 - p + p * exp u.
Proof.
  intros Hp. assert (tangent : forall v, exp (p * u) * (1 + (v - p * u)) <= exp v).
  { intros v. replace (exp v) with (exp (p * u) * exp (v - p * u))
      by (rewrite <- exp_plus; f_equal; ring).
    apply Rmult_le_compat_l; [left; apply exp_pos | apply exp_ineq1_le]. }
  pose proof (tangent 0) as at_0. pose proof (tangent u). rewrite exp_0 in at_0. nra.
Qed.

(** With [m] the mean of a variable [x] in [lo, lo + width], the line [a + b x] lies above the
    exponential and has the mean [a + b m]. *)
Theorem hoeffding_line lambda lo width m :
  0 < width -> lo <= m <= lo + width ->
  exists a b, a + b * m <= exp (lambda * lambda * (width * width) / 8) /\
    forall x, lo <= x <= lo + width -> exp (lambda * (x - m)) <= a + b * x.
Proof.
  intros wide Hm. set (u := lambda * width). set (c := exp (lambda * (lo - m))).
  assert (share : forall x, lo <= x <= lo + width -> 0 <= (x - lo) / width <= 1)
    by (split; [apply le_div | apply div_le]; lra).
  assert (line : forall x, c * (1 - lo * (exp u - 1) / width) + c * (exp u - 1) / width * x
    = c * (1 - (x - lo) / width + (x - lo) / width * exp u)) by (intros; field; lra).
  assert (0 <= c) by (left; apply exp_pos).
  exists (c * (1 - lo * (exp u - 1) / width)), (c * (exp u - 1) / width). split.
  - rewrite line. eapply Rle_trans; [apply Rmult_le_compat_l, chord_is_close; auto|].
    unfold c, u. rewrite <- exp_plus. right. f_equal. field. lra.
  - intros x Hx. rewrite line. eapply Rle_trans; [|apply Rmult_le_compat_l, chord_is_above; auto].
    unfold c, u. rewrite <- exp_plus. right. f_equal. field. lra.
Qed.
