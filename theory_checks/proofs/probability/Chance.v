(** The probability of a set of trajectories s_0, s_1, ..., s_T.

    [next w t] is the law of s_(t+1), given that w is the trajectory up to time t. *)
From PZRL Require Export base.Setting probability.Counting.

Section Trajectories.
  Context {X : space}.

  Definition trajectory : Type := nat -> X.

  Definition agree (t : nat) (w v : trajectory) : Prop := forall u, (u <= t)%nat -> w u = v u.

  (** [Y w t] is known at time t. *)
  Definition adapted {B : Type} (Y : trajectory -> nat -> B) : Prop :=
    forall t w v, agree t w v -> Y w t = Y v t.

  (** w up to time t, and then s. *)
  Definition extend (w : trajectory) (t : nat) (s : X) : trajectory :=
    fun u => if (u <=? t)%nat then w u else s.

  Variable next : trajectory -> nat -> functional X.

  (** The probability of E, as an iterated integral over the n states that follow time t. *)
  Fixpoint probability (E : trajectory -> Prop) (n t : nat) (w : trajectory) : R :=
    match n with
    | O => indicator (E w)
    | S m => next w t (fun s => probability E m (S t) (extend w t s))
    end.

  (** Each of those integrands is measurable, as on a finite space. *)
  Definition measurable_event (E : trajectory -> Prop) : Prop :=
    forall n t w, observable (fun s => probability E n (S t) (extend w t s)).

  (** The outer probability of E is at most p: each integrand lies below a measurable one.
      So neither E nor the learner need be measurable. *)
  Fixpoint outer_at_most (E : trajectory -> Prop) (n t : nat) (w : trajectory) (p : R) : Prop :=
    match n with
    | O => indicator (E w) <= p
    | S m => exists g, observable g /\ next w t g <= p /\
               forall s, outer_at_most E m (S t) (extend w t s) (g s)
    end.

  (** In T steps from the state s_0, the chance of E is at most p. *)
  Definition chance_at_most (T : nat) (s_0 : X) (E : trajectory -> Prop) (p : R) : Prop :=
    outer_at_most E T 0 (fun _ => s_0) p.
End Trajectories.
Arguments trajectory : clear implicits.

(** [chance_at_most] means what it says. *)
Definition chance_bounds_probability : Prop :=
  forall (X : space) next T (s_0 : X) E p,
    (forall w t, is_law (next w t)) -> measurable_event next E ->
    chance_at_most next T s_0 E p -> probability next E T 0 (fun _ => s_0) <= p.
