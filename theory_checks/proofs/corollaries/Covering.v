(** Covers by slabs, by products, and by halving. *)
From Coq Require Import Classical_Prop.
From PZRL Require Export corollaries.Statements mb_regret.Geometry model_free.Packing.

Section Covers.
  Context {T : Type}.
  Implicit Types (rho : T -> T -> R) (U W : T -> Prop).

  Lemma cover_weaken rho rho' eps eps' U W b b' : covering_at_most rho eps U b ->
    (forall x y, rho x y <= eps -> rho' x y <= eps') -> (forall x, W x -> U x) -> b <= b' ->
    covering_at_most rho' eps' W b'.
  Proof.
    intros (sets & [small all] & few) closer part more. exists sets. repeat split; auto; [|lra].
    revert small. apply Forall_impl. intros S narrow x y ? ?. auto.
  Qed.

  Lemma cover_by_one rho eps U : diameter_at_most rho eps U -> covering_at_most rho eps U 1.
  Proof. exists (U :: nil). repeat split; simpl; eauto. lra. Qed.

  Lemma cover_by_none rho eps U b : (forall x, ~ U x) -> 0 <= b -> covering_at_most rho eps U b.
  Proof. intros none ?. exists nil. repeat split; auto. intros x []%none. Qed.

  Lemma cover_union rho eps U W b c :
    covering_at_most rho eps U b -> covering_at_most rho eps W c ->
    covering_at_most rho eps (fun x => U x \/ W x) (b + c).
  Proof.
    intros (l & [? in_l] & ?) (m & [? in_m] & ?). exists (l ++ m). repeat split.
    - now apply Forall_app.
    - intros x [(S & ? & ?)%in_l | (S & ? & ?)%in_m]; exists S; auto with datatypes.
    - rewrite app_length, plus_INR. lra.
  Qed.

  (** Each set of one cover is covered again, by c sets. *)
  Lemma cover_again rho rho' eps eps' U b c : 0 <= c -> covering_at_most rho eps U b ->
    (forall W, diameter_at_most rho eps W -> covering_at_most rho' eps' (fun x => U x /\ W x) c) ->
    covering_at_most rho' eps' U (c * b).
  Proof.
    intros sign (sets & [small all] & few) again.
    assert (E : covering_at_most rho' eps' (fun x => U x /\ exists W, In W sets /\ W x)
      (c * INR (length sets))).
    { clear all few. induction small as [|W sets narrow _ IH].
      - apply cover_by_none; [intros x (_ & ? & [] & _) | simpl; lra].
      - apply (cover_weaken _ _ _ _ _ _ _ _ (cover_union _ _ _ _ _ _ (again W narrow) IH)); auto.
        + intros x (? & S & [<- | ?] & ?); eauto.
        + cbn [length]. rewrite S_INR. lra. }
    apply (cover_weaken _ _ _ _ _ _ _ _ E); auto. nra.
  Qed.

  Lemma cover_product rho1 rho2 rho eps1 eps2 eps U b c :
    covering_at_most rho1 eps1 U b -> covering_at_most rho2 eps2 U c ->
    (forall x y, rho1 x y <= eps1 -> rho2 x y <= eps2 -> rho x y <= eps) ->
    covering_at_most rho eps U (c * b).
  Proof.
    intros first (sets & [small all] & few) both. pose proof (pos_INR (length sets)).
    apply (cover_again _ _ _ _ _ _ c ltac:(lra) first). intros W narrow.
    exists (map (fun S x => W x /\ S x) sets). repeat split; [| |now rewrite map_length].
    - apply Forall_map. revert small. apply Forall_impl. intros S ? x y [? ?] [? ?]. auto.
    - intros x [(S & ? & ?)%all ?]. exists (fun x => W x /\ S x). split; auto.
      now apply (in_map (fun S x => W x /\ S x)).
  Qed.

  (** The values of f, in a range of this width, are cut into slabs of the width eps. *)
  Lemma cover_by_slabs (f : T -> R) low width eps : 0 < eps -> 0 <= width ->
    covering_at_most (fun x y => Rabs (f x - f y)) eps (fun x => low <= f x <= low + width)
      (width / eps + 1).
  Proof.
    intros positive sign. set (rho := fun x y => _).
    assert (E : forall n,
      covering_at_most rho eps (fun x => low <= f x < low + INR n * eps) (INR n)).
    { induction n; [apply cover_by_none; simpl; intros; lra|]. rewrite S_INR.
      eapply cover_weaken; [eapply cover_union; [exact IHn|] | eauto | | apply Rle_refl].
      - apply (cover_by_one _ _ (fun x => 0 <= f x - low - INR n * eps < eps)).
        intros x y ? ?. apply abs_le. lra.
      - cbv beta. intros. lra. }
    destruct (archimed (width / eps)) as [above near].
    assert (0 <= width / eps) by (apply le_div; lra).
    assert (natural : (0 <= up (width / eps))%Z) by (apply le_IZR; lra).
    rewrite <- (Znat.Z2Nat.id _ natural), <- INR_IZR_INZ in above, near.
    apply (cover_weaken _ _ _ _ _ _ _ _ (E (Z.to_nat (up (width / eps))))); auto; [|lra].
    apply (Rmult_lt_compat_r eps) in above; auto.
    replace (width / eps * eps) with width in above by (field; lra). intros. lra.
  Qed.

  Lemma cover_halved rho Lambda eps U b j : 0 <= Lambda -> doubling_at_most rho Lambda -> 0 < eps ->
    covering_at_most rho eps U b -> covering_at_most rho (eps * side j) U (Lambda ^ j * b).
  Proof.
    intros sign doubling positive first. induction j.
    - unfold side. simpl. now rewrite Rmult_1_r, Rmult_1_l.
    - cbn [pow]. rewrite Rmult_assoc. apply (cover_again _ _ _ _ _ _ _ sign IHj). intros W narrow.
      destruct (classic (exists x, W x)) as [[x ?] | none].
      + pose proof (side_range j).
        apply (cover_weaken _ _ _ _ _ _ _ _ (doubling (eps * side j) x ltac:(nra))); [| |lra].
        * rewrite side_S. intros. lra.
        * intros y [_ ?]. auto.
      + apply cover_by_none; auto. intros x [_ ?]. eauto.
  Qed.
End Covers.

Lemma cover_of_parameters {Policy} (distance : Policy -> Policy -> R) d_W B L_W eps :
  parameterized distance d_W B L_W -> 0 < eps ->
  covering_at_most distance eps everything (parameter_cover d_W B L_W eps).
Proof.
  intros (HB & HL & w & bounded & smooth) positive. pose proof (pos_INR d_W).
  pose proof (sqrt_lt_R0 (INR d_W + 1) ltac:(lra)). pose proof (sqrt_sqrt (INR d_W + 1) ltac:(lra)).
  unfold parameter_cover. set (root := sqrt _) in *. pose (step := eps / (L_W * root)).
  assert (0 < step) by (apply Rdiv_lt_0_compat; nra).
  replace (2 * B * L_W * root / eps) with (2 * B / step) by (unfold step; field; lra).
  assert (E : forall n, (n <= d_W)%nat ->
    covering_at_most (fun phi psi => sum n (fun i => (w phi i - w psi i) ^ 2)) (INR n * step ^ 2)
      everything ((2 * B / step + 1) ^ n)).
  { induction n; intros less; [apply cover_by_one; intros ? ? _ _; simpl; lra|].
    eapply cover_product; [apply IHn; lia | |].
    - eapply cover_weaken; [apply (cover_by_slabs (fun phi => w phi n) (- B) (2 * B) step); lra
        | intros x y near; exact near | | apply Rle_refl].
      intros phi _. pose proof (bounded phi n less) as ?%abs_le. lra.
    - intros phi psi ? ?%abs_le. rewrite S_INR. cbn [sum]. nra. }
  apply (cover_weaken _ _ _ _ _ _ _ _ (E d_W (le_n _))); auto; [|lra]. intros phi psi near.
  eapply Rle_trans; [apply smooth|].
  replace eps with (L_W * (root * step)) by (unfold step; field; lra).
  apply Rmult_le_compat_l; [lra|]. rewrite <- (sqrt_square (root * step)) by nra.
  apply sqrt_le_1_alt. replace (root * step * _) with (root * root * step ^ 2) by ring. nra.
Qed.

Theorem lipschitz_classes_have_covers : bounded_actions_give_covers.
Proof.
  intros X d Q Policy A rho_A acts distance L metric actions sign smooth sup eps positive.
  destruct (geometric_small L (1/2) (eps / 3)) as [l fine]; try lra. specialize (fine l (le_n _)).
  pose (at_cell z phi psi :=
    rho_A (acts phi (representative Q l z)) (acts psi (representative Q l z))).
  assert (one : forall z, exists b, covering_at_most (at_cell z) (eps / 3) everything b).
  { intros z. destruct (actions (eps / 3)) as (b & sets & [small all] & few); [lra|].
    pose (back (U : A -> Prop) phi := U (acts phi (representative Q l z))).
    exists b, (map back sets). repeat split; [| |now rewrite map_length].
    - apply Forall_map. revert small. apply Forall_impl. intros U narrow phi psi. apply narrow.
    - intros phi _. destruct (all (acts phi (representative Q l z)) I) as (U & ? & ?).
      exists (back U). auto using in_map. }
  assert (every : forall cells, exists b, covering_at_most
    (fun phi psi => indicator (exists z, In z cells /\ eps / 3 < at_cell z phi psi))
    0 everything b).
  { induction cells as [|z cells [b IH]].
    - exists 1. apply cover_by_one. intros ? ? _ _. rewrite indicator_false; [lra | firstorder].
    - destruct (one z) as [c cover]. eexists. apply (cover_product _ _ _ _ _ _ _ _ _ IH cover).
      intros phi psi rest near. rewrite indicator_false; [lra|]. intros (y & [<- | ?] & ?); [lra|].
      rewrite indicator_true in rest by eauto. lra. }
  destruct (every (grid d l)) as [b cover]. exists b.
  apply (cover_weaken _ _ _ _ _ _ _ _ cover); auto; [|lra]. intros phi psi near. apply sup.
  intros s.
  assert (middle : at_cell (cell_at Q l s) phi psi <= eps / 3).
  { apply Rnot_lt_le. intros far. rewrite indicator_true in near by eauto using cell_in_grid. lra. }
  pose proof (same_cell_near Q l _ _ (representative_shares Q l s)) as close.
  unfold at_cell, side in *. set (c := representative Q l _) in *.
  pose proof (smooth phi c s) as left. rewrite (metric_sym _ metric) in left.
  pose proof (smooth psi c s).
  pose proof (metric_triangle _ metric (acts phi s) (acts phi c) (acts psi s)).
  pose proof (metric_triangle _ metric (acts phi c) (acts psi c) (acts psi s)). nra.
Qed.
