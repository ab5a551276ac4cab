(** PZRL-MB: the paper's agent with exact diameters, and the corrected agent. *)
From PZRL Require Export mb_regret.Partition model_free.Agents.

(** The transitions made under phi before time t. *)
Fixpoint history_of {X : space} {Policy : Type} (w : trajectory X) (played : nat -> Policy)
    (t : nat) (phi : Policy) : history X :=
  match t with
  | O => nil
  | S u => let older := history_of w played u phi in
           if decide (played u = phi) then (w u, w (S u)) :: older else older
  end.

(** The radius of phi's ball when its latest episode before time t began; 0 if it has had none. *)
Fixpoint earlier_radius {Policy : Type} (played : nat -> Policy) (ball : nat -> Policy -> R)
    (t : nat) (phi : Policy) : R :=
  match t with
  | O => 0
  | S u => if decide (starts played u /\ played u = phi) then ball u phi
           else earlier_radius played ball u phi
  end.

Section Runs.
  Context {X : space} {Policy : Type} (k : mb_inputs) (Q : cube X (d_S k)).

  (** What the agent is told of each policy: L_phi, and r(s, phi(s)). *)
  Variables (distance : Policy -> Policy -> R) (slope : Policy -> R) (pay : Policy -> X -> R).

  (** One path: its states, the policies played, and the active sets. *)
  Variables (every_step : bool) (w : trajectory X).
  Variables (played : nat -> Policy) (active : nat -> list Policy).

  (** Algorithm 1, with these radii, and an index whose limit is taken to within [error]. *)
  Definition zooms_with (ball : nat -> Policy -> R) (error : R) : Prop :=
    exists value : nat -> Policy -> R,
      algorithm_1 distance every_step (horizon k) ball
        (fun t phi => Finite (value t phi + L_gain k * ball t phi)) played active /\
      forall t phi, (t < horizon k)%nat -> let h := history_of w played t phi in
        exists g, tends_to k Q h (slope phi) (index_reward k Q h (slope phi) (pay phi)) g /\
                  Rabs (value t phi - g) <= error.

  (** The radius is diam^(b), the mean diameter under the stationary law mu. *)
  Definition exact_run (mu : Policy -> functional X) : Prop :=
    zooms_with (fun t phi => mu phi (leaf_diam k Q (history_of w played t phi))) 0.

  (** D is the limit of the diameter iteration, up to the tolerance. Like every difference of two
      iterates, it lies between the diameters of two cells. *)
  Definition computed_diameter (h : history X) (phi : Policy) (D : R) : Prop :=
    (exists g, tends_to k Q h (slope phi) (leaf_diam k Q h) g /\ Rabs (D - g) <= tolerance k) /\
    exists s s', leaf_diam k Q h s <= D <= leaf_diam k Q h s'.

  (** The radius is that limit, undivided, but an episode at most halves it. *)
  Definition corrected_run : Prop :=
    exists ball, zooms_with ball (tolerance k) /\
      forall t phi, (t < horizon k)%nat ->
        exists D, computed_diameter (history_of w played t phi) phi D /\
                  ball t phi = Rmax D (earlier_radius played ball t phi / 2).
End Runs.

Section Agents.
  Context {X : space} {Policy : Type} (k : mb_inputs) (Q : cube X (d_S k)).
  Variables (P : problem X Policy (C_mix k) (alpha_mix k)) (distance : Policy -> Policy -> R).
  Variables (slope : Policy -> R) (a : agent X Policy) (every_step : bool).
  Let pay phi := earned (mdp_of P) (act P phi).

  (** Each agent sees only the past, and follows its rule on every trajectory. *)
  Definition follows_exact_mb : Prop :=
    adapted (choice a) /\ forall w,
      exact_run k Q distance slope pay every_step w (choice a w) (active_set a w) (limit_law P).

  Definition follows_corrected_mb : Prop :=
    adapted (choice a) /\ forall w,
      corrected_run k Q distance slope pay every_step w (choice a w) (active_set a w).
End Agents.
