(** A learner in an MDP, and Lemma D.1 and Proposition G.1, which hold for either algorithm. *)
From PZRL Require Export base.Mdp probability.Chance model_free.Algorithm.

(** A class of policies in an MDP. Each has a name in [Policy], and meets Assumption 2.2. *)
Record problem (X : space) (Policy : Type) (C alpha : R) := {
  Action : Type;
  mdp_of : mdp X Action;
  act : Policy -> X -> Action;
  limit_law : Policy -> functional X;
  mixes : forall phi, ergodic_policy mdp_of (act phi) (limit_law phi) C alpha }.
Arguments Action {X Policy C alpha}.
Arguments mdp_of {X Policy C alpha}.
Arguments mixes {X Policy C alpha}.
Arguments act {X Policy C alpha}.
Arguments limit_law {X Policy C alpha}.

Section Learner.
  Context {X : space} {Policy : Type} {C alpha : R} (P : problem X Policy C alpha).

  (** J(phi). *)
  Definition average_reward (phi : Policy) : R := limit_law P phi (earned (mdp_of P) (act P phi)).

  (** A learner gives phi_t for each trajectory. *)
  Variable learner : trajectory X -> nat -> Policy.

  (** It sees only s_0, ..., s_t, and plays in the episodes of Algorithm 1. *)
  Definition plays_in_episodes (T : nat) : Prop :=
    adapted learner /\ forall w, episodic (learner w) T.

  (** The law of s_(t+1) is p(s_t, phi_t(s_t), .), and the reward is r(s_t, phi_t(s_t)). *)
  Definition next_state (w : trajectory X) (t : nat) : functional X :=
    chain (mdp_of P) (act P (learner w t)) (w t).

  Definition reward_at (w : trajectory X) (t : nat) : R :=
    earned (mdp_of P) (act P (learner w t)) (w t).

  (** The sum of J(phi_u) - r(s_u, a_u) over the times u < t that [counted] selects. *)
  Definition fluctuation (w : trajectory X) (counted : nat -> Prop) (t : nat) : R :=
    sum t (fun u => indicator (counted u) * (average_reward (learner w u) - reward_at w u)).
End Learner.

(** The sets are Phi_0, ..., Phi_(n-1), and [sp] bounds the span of r. The paper's sums start at
    t = 1. The chance of failure is at most delta^2, so less than delta. *)
Definition lemma_D1 : Prop :=
  forall X Policy C alpha (P : problem X Policy C alpha) learner T s_0
         (n : nat) (sets : nat -> Policy -> Prop) sp delta,
    plays_in_episodes learner T -> 0 < delta < 1 ->
    (forall s a s' a', reward (mdp_of P) s a - reward (mdp_of P) s' a' <= sp) ->
    chance_at_most (next_state P learner) T s_0
      (fun w => exists i tau, (i < n)%nat /\ (tau < T)%nat /\
        let counted t := (1 <= t)%nat /\ sets i (learner w t) in
        let N := INR (count (S tau) counted) in
        let K := INR (count (S tau) (fun t => starts (learner w) t /\ sets i (learner w t))) in
        0 < N /\
        Rabs (fluctuation P learner w counted (S tau)) / N
        > C * sp / (1 - alpha) * (sqrt (ln ((1 + N) * INR n / delta) / N) + (1 + K) / N))
      (delta ^ 2).

Definition proposition_G1 : Prop :=
  forall X Policy C alpha (P : problem X Policy C alpha) learner T s_0 delta,
    plays_in_episodes learner T -> (1 <= T)%nat -> 0 < delta < 1 ->
    chance_at_most (next_state P learner) T s_0
      (fun w => fluctuation P learner w (fun t => (1 <= t)%nat) T
        > C / (1 - alpha) *
          (sqrt (INR T / 2 * ln (1 / delta)) + (1 + INR (all_episodes (learner w) T)) / 2))
      delta.
