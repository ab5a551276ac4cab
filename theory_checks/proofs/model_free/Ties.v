(** The formulas with plain arguments, and tactics that evaluate them. *)
From PZRL Require Import model_free.Enclosures model_free.Levels.

Section Flat.
  Variables (C alpha c_d L_gain delta : R) (T : nat).
  Let k := Build_inputs C alpha c_d L_gain T delta.

  Definition diameter_of := diameter k.
  Definition c_k_of := c_k k.
  Definition regret_bound_of := regret_bound k.

  (** An infinite index is shown as -1. *)
  Definition index_of total_reward N K :=
    match index k total_reward N K with Finite x => x | Infinite => -1 end.
End Flat.

Definition c_z_of (L_gain : R) : R := c_z (Build_inputs 0 0 0 L_gain 0 0).

(** The episodes in the first t steps, when the class has one policy. *)
Definition lone_episodes (t : nat) : nat := episodes (fun _ => tt) t tt.

Lemma lone_episodes_are t : lone_episodes (S t) = (1 + Nat.log2_up (S t))%nat.
Proof.
  assert (all : forall n, plays (fun _ => tt) n tt = n).
  { unfold plays. induction n; simpl; [|rewrite IHn, decide_yes]; auto. lia. }
  unfold lone_episodes.
  rewrite (episodes_exactly _ (S t)), all; rewrite ?all; [auto | easy | lia..].
Qed.

Ltac find_levels T d n :=
  first [ rewrite (gap_levels_is n T d) by (unfold log2; evaluate)
        | lazymatch n with S ?m => find_levels T d m end ].

Ltac formula :=
  cbv [diameter_of c_k_of regret_bound_of index_of c_z_of index regret_bound suboptimality_bound
       episode_bound diameter c_k c_z mixing confidence c_d_paper c_d_corrected
       C_mix alpha_mix c_d L_gain horizon delta];
  try lazymatch goal with |- context [gap_levels ?T ?d] => find_levels T d 6%nat end;
  rewrite ?lone_episodes_are; cbv [over_levels sum log2 exp2 Rpower];
  first [evaluate | lra].
