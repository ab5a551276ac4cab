(** Dyadic cells tile the cube, nest, and have the diameter [side]. *)
From PZRL Require Export mb_regret.Cells model_based.Convergence.

Lemma side_range l : 0 < side l <= 1.
Proof. split; [apply pow_lt | apply pow_le_1]; lra. Qed.

Lemma side_S l : side (S l) = side l / 2.
Proof. unfold side. simpl. lra. Qed.

Lemma side_antitone l m : (l <= m)%nat -> side m <= side l.
Proof. apply pow_antitone. lra. Qed.

Lemma side_inverse l : side l * 2 ^ l = 1.
Proof. unfold side. rewrite <- Rpow_mult_distr. replace (1 / 2 * 2) with 1 by lra. apply pow1. Qed.

Lemma INR_two_power l : INR (2 ^ l) = 2 ^ l.
Proof. now rewrite pow_INR. Qed.

(** * One coordinate *)

Definition in_interval (l i : nat) (t : R) : Prop :=
  (i < 2 ^ l)%nat /\ INR i <= t * 2 ^ l <= INR i + 1 /\
    (t * 2 ^ l < INR i + 1 \/ S i = (2 ^ l)%nat).

Lemma index_at_spec l t : 0 <= t <= 1 -> in_interval l (index_at l t) t.
Proof.
  intros Ht. unfold in_interval, index_at. pose proof (pow_lt 2 l ltac:(lra)).
  pose proof (Nat.pow_nonzero 2 l ltac:(lia)). destruct (base_Int_part (t * 2 ^ l)) as [low high].
  assert (-1 < Int_part (t * 2 ^ l))%Z by (apply lt_IZR; nra).
  rewrite <- (Znat.Z2Nat.id (Int_part _)), <- INR_IZR_INZ in low, high by lia.
  set (n := Z.to_nat _) in *. destruct (Nat.min_spec n (2 ^ l - 1)) as [[? ->] | [last ->]].
  - repeat split; lia || lra.
  - apply le_INR in last. rewrite minus_INR, INR_two_power in * by lia. simpl INR in *.
    repeat split; try lia; nra.
Qed.

Lemma index_at_is l i t : 0 <= t <= 1 -> in_interval l i t -> index_at l t = i.
Proof.
  intros Ht%(index_at_spec l).
  assert (le : forall i j, in_interval l i t -> in_interval l j t -> (i <= j)%nat).
  { intros a b (? & ? & _) (_ & _ & [? | ?]); [|lia]. apply Nat.lt_succ_r, INR_lt.
    rewrite S_INR. lra. }
  intros H. apply Nat.le_antisymm; auto.
Qed.

Lemma midpoint_inside l i : (i < 2 ^ l)%nat ->
  0 <= midpoint l i <= 1 /\ index_at l (midpoint l i) = i.
Proof.
  intros Hi. pose proof (side_range l). pose proof (side_inverse l) as one. pose proof (pos_INR i).
  pose proof (le_INR _ _ Hi) as below. rewrite S_INR, INR_two_power in below.
  assert (range : 0 <= midpoint l i <= 1) by (unfold midpoint; nra). split; auto.
  apply index_at_is; auto. unfold in_interval, midpoint. rewrite Rmult_assoc, one.
  repeat split; auto; lra.
Qed.

Lemma index_at_parent l t : 0 <= t <= 1 -> index_at l t = (index_at (S l) t / 2)%nat.
Proof.
  intros Ht. apply index_at_is; auto. destruct (index_at_spec (S l) t Ht) as (less & near & open).
  set (i := index_at (S l) t) in *. pose proof (Nat.div_mod i 2 ltac:(lia)) as E.
  pose proof (Nat.mod_upper_bound i 2 ltac:(lia)). set (j := (i / 2)%nat) in *.
  assert (INR (2 * j) <= INR i <= INR (S (2 * j))) as half by (split; apply le_INR; lia).
  rewrite S_INR, mult_INR in half. simpl in less, near, open, half.
  repeat split; [lia | lra | lra |]. destruct open; [left; lra | right; lia].
Qed.

Lemma index_at_ancestor j l t : 0 <= t <= 1 -> index_at l t = (index_at (j + l) t / 2 ^ j)%nat.
Proof.
  intros Ht. induction j; [now rewrite Nat.div_1_r|].
  rewrite IHj, (index_at_parent (j + l)), Nat.div_div; auto. now apply Nat.pow_nonzero.
Qed.

Lemma same_index_near l a b : 0 <= a <= 1 -> 0 <= b <= 1 ->
  index_at l a = index_at l b -> Rabs (a - b) <= side l.
Proof.
  intros (_ & A & _)%(index_at_spec l) (_ & B & _)%(index_at_spec l) E. rewrite E in A.
  pose proof (side_range l). pose proof (side_inverse l) as one.
  rewrite <- (Rmult_1_r (a - b)), <- one. apply abs_le. nra.
Qed.

(** * The grid *)

Lemma in_grid d l z : In z (grid d l) <-> length z = d /\ Forall (fun i => i < 2 ^ l)%nat z.
Proof.
  revert z. induction d; intros z; simpl.
  - destruct z; simpl; intuition (auto; discriminate).
  - rewrite in_flat_map. split.
    + intros (i & Hi%in_seq & (y & <- & [<- ?]%IHd)%in_map_iff). split; auto.
      constructor; auto. lia.
    + destruct z as [|i y]; intros [[=] all]. apply Forall_cons_iff in all as [? ?].
      exists i. split; [apply in_seq; lia | now apply in_map, IHd].
Qed.

Lemma grid_once d l : NoDup (grid d l).
Proof.
  induction d; simpl; [repeat constructor; auto|].
  induction (seq_NoDup (2 ^ l) 0) as [|i rest new _ IH]; simpl; [constructor|].
  set (others := flat_map _ rest) in *.
  assert (fresh : forall z, ~ In (i :: z) others).
  { intros z (j & ? & (y & [= -> _] & _)%in_map_iff)%in_flat_map. auto. }
  clearbody others. induction IHd as [|z ? ? ? more]; simpl; auto. constructor; auto.
  intros [(y & [= ->] & ?)%in_map_iff | ?%fresh]%in_app_or; auto.
Qed.

Lemma sum_over_app {T} (l m : list T) a : sum_over (l ++ m) a = sum_over l a + sum_over m a.
Proof. induction l; simpl; lra. Qed.

Lemma sum_over_map {T U} (f : T -> U) l a : sum_over (map f l) a = sum_over l (fun x => a (f x)).
Proof. induction l; simpl; lra. Qed.

Lemma sum_over_swap {T U} (l : list T) (m : list U) a :
  sum_over l (fun x => sum_over m (a x)) = sum_over m (fun y => sum_over l (fun x => a x y)).
Proof.
  induction l; simpl; [rewrite sum_over_const; lra | now rewrite sum_over_add, IHl].
Qed.

Lemma sum_over_grid d l f :
  sum_over (grid (S d) l) f = sum (2 ^ l) (fun i => sum_over (grid d l) (fun z => f (i :: z))).
Proof.
  cbn [grid]. induction (2 ^ l)%nat as [|n IH]; auto.
  rewrite seq_S, flat_map_app, sum_over_app, IH. simpl. now rewrite app_nil_r, sum_over_map.
Qed.

Lemma grid_length d l : length (grid d l) = (2 ^ (l * d))%nat.
Proof.
  rewrite Nat.pow_mul_r. apply INR_eq. rewrite <- (Rmult_1_r (INR _)), <- sum_over_const.
  induction d; [simpl; lra|]. now rewrite sum_over_grid, sum_const, IHd, <- mult_INR.
Qed.

(** The ancestor of a cell, j levels up. *)
Definition coarsen (j : nat) (z : list nat) : list nat := map (fun i => i / 2 ^ j)%nat z.

Lemma sum_in_blocks m n a : (0 < m)%nat ->
  sum (n * m) (fun i => a (i / m)%nat) = INR m * sum n a.
Proof.
  intros Hm. induction n; [simpl; lra|]. rewrite Nat.mul_succ_l, sum_split, IHn.
  rewrite (sum_ext m _ (fun _ => a n)), sum_const; [simpl; lra|].
  intros i Hi. now rewrite Nat.div_add_l, Nat.div_small, Nat.add_0_r by lia.
Qed.

(** Each cell has 2^(j d) descendants j levels down. *)
Lemma sum_over_descendants d j l : forall f,
  side j ^ d * sum_over (grid d (j + l)) (fun z => f (coarsen j z)) = sum_over (grid d l) f.
Proof.
  induction d; intros f; [simpl; lra|]. rewrite !sum_over_grid. cbn [pow].
  rewrite Rmult_assoc, <- sum_scale, Nat.pow_add_r, Nat.mul_comm.
  pose (row i := sum_over (grid d l) (fun z => f (i :: z))).
  rewrite (sum_ext _ _ (fun i => row (i / 2 ^ j)%nat))
    by (intros; apply (IHd (fun z => f (_ :: z)))).
  pose proof (Nat.pow_nonzero 2 j).
  rewrite sum_in_blocks, INR_two_power, <- Rmult_assoc, side_inverse by lia. apply Rmult_1_l.
Qed.

(** * States *)

Section States.
  Context {X : space} {d : nat} (Q : cube X d).

  Lemma cell_in_grid l s : In (cell_at Q l s) (grid d l).
  Proof.
    destruct (inside_cube _ _ Q s) as [inside size]. apply in_grid. unfold cell_at.
    split; [now rewrite map_length|]. apply Forall_map. revert inside. apply Forall_impl.
    intros t Ht. now apply index_at_spec.
  Qed.

  Lemma representative_inside l z : In z (grid d l) -> cell_at Q l (representative Q l z) = z.
  Proof.
    intros [size all]%in_grid. unfold cell_at, representative.
    rewrite fills_cube; [| |now rewrite map_length].
    - clear size. induction all; simpl; auto. f_equal; auto. now apply midpoint_inside.
    - apply Forall_map. revert all. apply Forall_impl. intros. now apply midpoint_inside.
  Qed.

  Lemma representative_shares l s : same_cell Q l (representative Q l (cell_at Q l s)) s.
  Proof. apply representative_inside, cell_in_grid. Qed.

  Lemma cell_ancestor j l s : cell_at Q l s = coarsen j (cell_at Q (j + l) s).
  Proof.
    destruct (inside_cube _ _ Q s) as [inside _]. unfold cell_at, coarsen.
    induction inside; simpl; auto. f_equal; auto. now apply index_at_ancestor.
  Qed.

  Lemma cells_nest l m s s' : (l <= m)%nat -> same_cell Q m s s' -> same_cell Q l s s'.
  Proof.
    intros le E. unfold same_cell.
    now rewrite !(cell_ancestor (m - l) l), Nat.sub_add, E by auto.
  Qed.

  Lemma one_root s s' : same_cell Q 0 s s'.
  Proof.
    pose proof (grid_length d 0) as one. generalize (cell_in_grid 0 s) (cell_in_grid 0 s').
    unfold same_cell. destruct (grid d 0) as [|z [|]]; try discriminate. simpl.
    intuition congruence.
  Qed.

  Lemma same_cell_near l s s' : same_cell Q l s s' -> state_distance Q s s' <= side l.
  Proof.
    destruct (inside_cube _ _ Q s) as [A _], (inside_cube _ _ Q s') as [B _].
    unfold same_cell, cell_at, state_distance. pose proof (side_range l).
    revert B. generalize (coordinates Q s').
    induction A; intros y B; destruct B; simpl; try lra. intros [= head tail].
    apply Rmax_lub; auto using same_index_near.
  Qed.

  Lemma sum_over_observable {T} (l : list T) (f : T -> X -> R) :
    (forall z, observable (f z)) -> observable (fun s => sum_over l (fun z => f z s)).
  Proof. intros H. induction l; simpl; laws. Qed.

  Lemma by_cell l (V : list nat -> R) s :
    sum_over (grid d l) (fun z => V z * indicator (cell_at Q l s = z)) = V (cell_at Q l s).
  Proof.
    rewrite <- (sum_at (grid d l) _ V (grid_once d l) (cell_in_grid l s)).
    apply sum_over_ext. intros. f_equal. now apply indicator_iff.
  Qed.

  Lemma of_cell_observable l (V : list nat -> R) : observable (fun s => V (cell_at Q l s)).
  Proof.
    eapply observable_ext; [|apply by_cell]. apply sum_over_observable.
    intros z. apply observable_scale, cell_observable.
  Qed.

  Lemma same_cell_observable l s : observable (fun s' => indicator (same_cell Q l s' s)).
  Proof. apply cell_observable. Qed.

  Lemma same_cell_volume l s : volume Q (fun s' => indicator (same_cell Q l s' s)) = side l ^ d.
  Proof. apply full_volume, cell_in_grid. Qed.
End States.
