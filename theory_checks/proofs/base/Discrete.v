(** Discrete spaces, and laws that are finite sums. *)
From PZRL Require Export base.Mdp.

Definition is_bounded {T : Type} (f : T -> R) : Prop := exists b, forall s, Rabs (f s) <= b.

(** A set on which every is_bounded function is observable. *)
Definition discrete (T : Type) (i : inhabited T) : space.
Proof.
  refine {| state := T; observable := is_bounded; some_state := i |}.
  - auto.
  - intros c. exists (Rabs c). intros; lra.
  - intros f g [a F] [b G]. exists (a + b). intros s.
    pose proof (Rabs_triang (f s) (g s)). specialize (F s). specialize (G s). lra.
  - intros c f [a F]. exists (Rabs c * a). intros s. rewrite Rabs_mult.
    apply Rmult_le_compat_l; auto using Rabs_pos.
  - intros f H. destruct (H 1 Rlt_0_1) as (g & [b G] & N). exists (b + 1). intros s.
    specialize (G s). specialize (N s). revert G N. unfold Rabs. repeat destruct Rcase_abs; lra.
Defined.

(** The law that puts the mass w s on each s of the list. *)
Definition weighted {T : Type} (l : list T) (w : T -> R) : (T -> R) -> R :=
  fun f => sum_over l (fun s => w s * f s).

Definition distribution {T : Type} (l : list T) (w : T -> R) : Prop :=
  (forall s, 0 <= w s) /\ sum_over l w = 1.
