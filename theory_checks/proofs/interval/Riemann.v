(** The unit interval with the Riemann integral is a [space], and a [cube] of dimension 1. *)
From Coquelicot Require Import Hierarchy RInt RInt_analysis ElemFct.
From PZRL Require Export interval.Example mb_regret.Geometry.

Lemma clamp_range x : 0 <= clamp x <= 1.
Proof. split; [apply Rmax_l | apply Rmax_lub; [lra | apply Rmin_r]]. Qed.

Lemma clamp_id x : 0 <= x <= 1 -> clamp x = x.
Proof. intros. unfold clamp. now rewrite Rmin_left, Rmax_right. Qed.

(** Coquelicot takes the limit along a filter: that of the integrable functions near f. *)
Lemma uniform_limit_integrable (f : R -> R) :
  (forall e, 0 < e -> exists g, ex_RInt g 0 1 /\ forall s, Rabs (f s - g s) <= e) -> ex_RInt f 0 1.
Proof.
  intros approach. pose (I := {g : R -> R | ex_RInt g 0 1}).
  pose (F (P : I -> Prop) :=
    exists e, 0 < e /\ forall g : I, (forall s, Rabs (f s - proj1_sig g s) <= e) -> P g).
  assert (proper : ProperFilter F).
  { split; [|split].
    - intros P (e & (g & Ig & near)%approach & HP). exists (exist _ g Ig). now apply HP.
    - exists 1. split; [lra | easy].
    - intros P Q (a & Ha & HP) (b & Hb & HQ). exists (Rmin a b). split; [now apply Rmin_pos|].
      intros g near. split; [apply HP | apply HQ]; eauto using Rle_trans, Rmin_l, Rmin_r.
    - intros P Q PQ (a & Ha & HP). exists a. auto. }
  destruct (filterlim_RInt (V := R_CompleteNormedModule) (fun g : I => proj1_sig g) 0 1 F proper f
    (fun g => RInt (proj1_sig g) 0 1)) as (v & _ & Hv); [| |now exists v].
  - intros [g Ig]. now apply (RInt_correct g).
  - intros P [e HP]. exists (e / 2). pose proof (cond_pos e). split; [lra|]. intros g near.
    apply HP. intros s. change (Rabs (proj1_sig g s - f s) < e).
    rewrite Rabs_minus_sym. specialize (near s). lra.
Qed.

Definition unit_interval : space.
Proof.
  refine {| state := R; observable := riemann; some_state := inhabits 0 |}.
  - now intros f [].
  - intros c. split; [exists (Rabs c); intros; lra | apply ex_RInt_const].
  - intros f g [[a F] If] [[b G] Ig]. split; [|exact (ex_RInt_plus f g 0 1 If Ig)].
    exists (a + b). intros s. generalize (Rabs_triang (f s) (g s)) (F s) (G s). lra.
  - intros c f [[a F] If]. split; [|exact (ex_RInt_scal f 0 1 c If)].
    exists (Rabs c * a). intros s. rewrite Rabs_mult. apply Rmult_le_compat_l; auto using Rabs_pos.
  - intros f approach. split.
    + destruct (approach 1 Rlt_0_1) as (g & [[b G] _] & near). exists (b + 1). intros s.
      generalize (G s) (near s). rewrite !abs_le. lra.
    + apply uniform_limit_integrable. intros e (g & [_ ?] & ?)%approach. eauto.
Defined.

Lemma area_law : @is_law unit_interval area.
Proof.
  unfold area. split.
  - intros c. transitivity ((1 - 0) * c); [apply (RInt_const 0 1 c) | lra].
  - intros f g [_ F] [_ G]. now apply (RInt_plus (f : R -> R) g).
  - intros c f [_ F]. now apply (RInt_scal (f : R -> R)).
  - intros f [_ F] sign. apply RInt_ge_0; auto. lra.
Qed.

Lemma area_of_power n : area (fun x => clamp x ^ n) = / INR (S n).
Proof.
  assert (0 < INR (S n)) by (apply lt_0_INR; lia).
  apply is_RInt_unique, (is_RInt_ext (fun x => x ^ n)).
  - rewrite Rmin_left, Rmax_right by lra. intros. rewrite clamp_id; auto. lra.
  - replace (/ INR (S n)) with (1 ^ S n / INR (S n) - 0 ^ S n / INR (S n))
      by (rewrite pow1; simpl pow; lra).
    apply is_RInt_pow.
Qed.

(** * Cells *)

Lemma cell_ends l i : (i < 2 ^ l)%nat -> let a := INR i * side l in
  0 <= a /\ a + side l <= 1 /\ forall x, 0 <= x <= 1 ->
    (a < x < a + side l -> index_at l x = i) /\ (index_at l x = i -> a <= x <= a + side l).
Proof.
  intros inside a. pose proof (side_range l). pose proof (side_inverse l) as E.
  pose proof (pos_INR i).
  pose proof (le_INR _ _ inside) as last. rewrite S_INR, INR_two_power in last. unfold a.
  split; [nra | split; [nra|]]. intros x range.
  assert (scaled : x = x * 2 ^ l * side l)
    by (rewrite Rmult_assoc, (Rmult_comm _ (side l)), E; lra).
  split.
  - intros between. apply index_at_is; auto. unfold in_interval. set (y := x * 2 ^ l) in *.
    assert (INR i < y < INR i + 1) by (clear E last; nra). repeat split; auto; lra.
  - intros <-. destruct (index_at_spec l x range) as (_ & ? & _). set (y := x * 2 ^ l) in *.
    clear E last. nra.
Qed.

Lemma cell_integral l i (f : R -> R) : (i < 2 ^ l)%nat -> ex_RInt f 0 1 ->
  is_RInt (fun x => indicator (index_at l (clamp x) = i) * f x) 0 1
    (RInt f (INR i * side l) (INR i * side l + side l)).
Proof.
  intros (low & high & cell)%cell_ends If. pose proof (side_range l).
  set (a := INR i * side l) in *. set (b := a + side l) in *. set (g := fun x => _ * f x).
  assert (a < b) by (unfold b; lra).
  assert (outside : forall u v, 0 <= u <= v -> v <= 1 -> v <= a \/ b <= u -> is_RInt g u v 0).
  { intros u v ? ? ?. rewrite <- (Rmult_0_r (v - u)).
    eapply is_RInt_ext; [|apply (is_RInt_const u v 0)]. rewrite Rmin_left, Rmax_right by lra.
    intros x ?. unfold g. rewrite clamp_id, indicator_false; [simpl; lra | | lra].
    intros same%cell; lra. }
  replace (RInt f a b) with (0 + RInt f a b + 0) by (simpl; lra).
  apply (is_RInt_Chasles g 0 b 1); [apply (is_RInt_Chasles g 0 a b)|]; try (apply outside; lra).
  apply (is_RInt_ext f).
  - rewrite Rmin_left, Rmax_right by lra. intros x ?. unfold g.
    rewrite clamp_id, indicator_true; [simpl; lra | apply cell | ]; lra.
  - apply (RInt_correct f), (ex_RInt_Chasles_1 f a b 1), (ex_RInt_Chasles_2 f 0); auto; lra.
Qed.

Lemma in_cell_observable l i (f : unit_interval -> R) : observable f ->
  @observable unit_interval (fun x => indicator (index_at l (clamp x) = i) * f x).
Proof.
  intros [[b bound] If]. destruct (lt_dec i (2 ^ l)) as [inside | beyond].
  - split; [|eexists; now apply cell_integral]. exists b. intros x.
    generalize (bound x). rewrite !abs_le. cases; lra.
  - apply (observable_ext (X := unit_interval) (fun _ => 0)); [laws|]. intros x.
    destruct (index_at_spec l _ (clamp_range x)). rewrite indicator_false; [lra | lia].
Qed.

Lemma sum_at_index n j (V : nat -> R) : (j < n)%nat ->
  sum n (fun i => V i * indicator (j = i)) = V j.
Proof.
  enough (sum n (fun i => V i * indicator (j = i)) = V j * indicator (j < n)%nat) as ->
    by (cases; [lra | tauto]).
  induction n; cbn [sum]; [|rewrite IHn]; cases; subst; lra || lia.
Qed.

(** x f(x) is a uniform limit of step functions times f. *)
Lemma weighed_observable (f : unit_interval -> R) : observable f ->
  @observable unit_interval (fun x => clamp x * f x).
Proof.
  intros O. destruct (observable_bounded _ f O) as [b bound]. apply observable_limit. intros e He.
  destruct (geometric_small b (1/2) e) as [l small]; [lra | auto|]. specialize (small l (le_n l)).
  exists (fun x => sum (2 ^ l)
    (fun i => INR i * side l * (indicator (index_at l (clamp x) = i) * f x))).
  split.
  { apply (observable_sum (X := unit_interval)). intros i.
    now apply observable_scale, in_cell_observable. }
  intros x.
  destruct (index_at_spec l _ (clamp_range x)) as [inside _].
  rewrite (sum_ext _ _ (fun i => INR i * side l * f x * indicator (index_at l (clamp x) = i))),
    sum_at_index by (auto; intros; lra).
  destruct (cell_ends _ _ inside) as (_ & _ & cell). destruct (cell _ (clamp_range x)) as [_ near].
  specialize (near eq_refl). specialize (bound x). fold (side l) in small.
  rewrite <- Rmult_minus_distr_r, Rabs_mult, Rabs_pos_eq by lra. pose proof (Rabs_pos (f x)). nra.
Qed.

Lemma one_coordinate l i :
  (fun x => indicator (map (index_at l) (clamp x :: nil) = i :: nil))
  = fun x => indicator (index_at l (clamp x) = i) * 1.
Proof. extensionality x. rewrite Rmult_1_r. apply indicator_iff. simpl. split; congruence. Qed.

Lemma unit_cell_observable l z :
  @observable unit_interval (fun x => indicator (map (index_at l) (clamp x :: nil) = z)).
Proof.
  destruct z as [|i [|]].
  2: change (riemann (fun x => indicator (map (index_at l) (clamp x :: nil) = i :: nil))).
  2: rewrite one_coordinate; apply in_cell_observable, observable_const.
  all: apply (observable_ext (X := unit_interval) (fun _ => 0)); [laws|].
  all: intros; now rewrite indicator_false.
Qed.

Lemma unit_cell_length l z : In z (grid 1 l) ->
  area (fun x => indicator (map (index_at l) (clamp x :: nil) = z)) = side l ^ 1.
Proof.
  intros [size inside]%in_grid. destruct z as [|i [|]]; try discriminate.
  apply Forall_inv in inside. rewrite one_coordinate. unfold area.
  rewrite (is_RInt_unique _ _ _ _ (cell_integral l i _ inside (ex_RInt_const 0 1 1))), RInt_const.
  change ((INR i * side l + side l - INR i * side l) * 1 = side l ^ 1). lra.
Qed.

Definition unit_cube : cube unit_interval 1.
Proof.
  refine (Build_cube unit_interval 1 (fun x => clamp x :: nil) (hd 0) area _ _
    area_law unit_cell_observable unit_cell_length).
  - intros x. split; [constructor; [apply clamp_range | constructor] | reflexivity].
  - intros [|x [|]] inside size; try discriminate. apply Forall_inv in inside.
    simpl. now rewrite clamp_id.
Defined.
