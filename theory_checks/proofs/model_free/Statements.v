(** What holds on every path. [Theorem42.v] adds the probabilities. *)
From PZRL Require Export model_free.Runs.

(** * Algorithm 1 with any diameter and index, so PZRL-MB too *)

Definition covering_at_every_step : Prop :=
  forall (Policy : Type) rho T diam index (played : nat -> Policy) active,
    algorithm_1 rho true T diam index played active ->
    forall t psi, (t < T)%nat -> covered rho (diam t) (active t) psi.

Definition covering_at_episode_starts : Prop :=
  forall (Policy : Type) rho every_step T diam index (played : nat -> Policy) active,
    algorithm_1 rho every_step T diam index played active ->
    forall t psi, (t < T)%nat -> starts played t -> covered rho (diam t) (active t) psi.

(** K = 1 + the ceiling of log2 N. *)
Definition episode_count : Prop :=
  forall (Policy : Type) (played : nat -> Policy) T, episodic played T ->
    forall t phi, (t <= T)%nat -> (1 <= plays played t phi)%nat ->
      episodes played t phi = (1 + Nat.log2_up (plays played t phi))%nat.

(** * The index *)

Definition optimism : Prop :=
  forall Phi k (r : run Phi) t phi psi, 0 <= L_gain k -> lipschitz Phi (L_gain k) ->
    concentrated k r t phi -> rho psi phi <= diam_f k r t phi ->
    at_most (Finite (gain psi)) (Index k r t phi).

Definition index_bound : Prop :=
  forall Phi k (r : run Phi) t phi, (1 <= plays (played r) t phi)%nat -> concentrated k r t phi ->
    at_most (Index k r t phi) (Finite (gain phi + (2 + L_gain k) * diam_f k r t phi)).

Definition lemma_E2 : Prop :=
  forall Phi k (r : run Phi) t phi optimal, 0 <= L_gain k -> lipschitz Phi (L_gain k) ->
    gap optimal = 0 -> rho optimal phi <= diam_f k r t phi -> gap phi <= L_gain k * diam_f k r t phi.

(** * On the good event *)

Definition radius_floor : Prop :=
  forall Phi k (r : run Phi), good_run k r ->
    forall t phi, (t <= horizon k)%nat -> gap phi / (2 * (2 + L_gain k)) <= diam_f k r t phi.

(** Lemma E.3 (1), for sets of half the paper's diameter. *)
Definition one_active_in_a_set : Prop :=
  forall Phi k (r : run Phi), good_run k r ->
    forall t gamma phi psi, (t < horizon k)%nat -> In phi (active r t) -> In psi (active r t) ->
      gamma <= gap phi -> gamma <= gap psi -> rho phi psi <= gamma / c_z k -> phi = psi.

(** Lemma E.3 (2), with the policy's own gap. *)
Definition plays_bound : Prop :=
  forall Phi k (r : run Phi), good_run k r ->
    forall phi, 0 < gap phi -> INR (plays (played r) (horizon k) phi) <= exp2 (c_k k) / gap phi ^ 2.

(** Lemma G.2, with the sum over levels kept. *)
Definition episodes_in_all : Prop :=
  forall Phi k (r : run Phi) d c_z1 c_z2, good_run k r -> zooming Phi (c_z k) d c_z1 c_z2 ->
    INR (all_episodes (played r) (horizon k)) <= episode_bound k d c_z1 c_z2.

(** * The three links of the chain that bounds term (a); w is c_z1 2^(c_k) *)

Definition first_link : Prop :=
  forall Phi k (r : run Phi) d c_z1 c_z2, good_run k r -> zooming Phi (c_z k) d c_z1 c_z2 ->
    sum (horizon k) (fun t => gap (played r t)) <= suboptimality_bound k d c_z1.

Definition second_link : Prop :=
  forall I d, 0 <= d -> over_levels I (d + 1) <= 2 * exp2 (INR I * (d + 1)).

Definition third_link : Prop :=
  forall T d w, (1 <= T)%nat -> 0 <= d -> 0 <= w -> let I := gap_levels T d in
    2 * w * exp2 (INR I * (d + 1)) + INR T / 2 ^ I
    <= (exp2 (d + 2) * w + 1) * Rpower (INR T) ((d + 1) / (d + 2)).
