rosbag2_bagfile_information:
  version: 9
  storage_identifier: mcap
  starting_time:
    nanoseconds_since_epoch: 1797842314717758697
  duration:
    nanoseconds: 3148227161
  message_count: 583
  topics_with_message_count:
  - topic_metadata:
      name: /emg/profile
      type: emg_interfaces/msg/Profile
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 1
        reliability: reliable
        durability: transient_local
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_e30588c32908df1a93eff487a417e726f9545b4db524374a86d29ae3d60ff658
    message_count: 1
  - topic_metadata:
      name: /cmd_vel
      type: geometry_msgs/msg/TwistStamped
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 200
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_5f0fcd4f81d5d06ad9b4c4c63e3ea51b82d6ae4d0558f1d475229b1121db6f64
    message_count: 87
  - topic_metadata:
      name: /hmi/state
      type: emg_interfaces/msg/State
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 200
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_63cb592e5623da6bdda66449a3e8258e38f75ac0b29dfe5836b47f001ab834a8
    message_count: 78
  - topic_metadata:
      name: /diagnostics
      type: diagnostic_msgs/msg/DiagnosticArray
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 200
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_5a8a36efb05fb25070fa0fb3810290c0e6cd4862b54a8fb975a1ee8dc55a333e
    message_count: 10
  - topic_metadata:
      name: /hmi/intent
      type: emg_interfaces/msg/Intent
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 200
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_612ae97ac9bc8aa6bd56c5419d30f2521f8ded7d71a24da682511d273a6e7996
    message_count: 50
  - topic_metadata:
      name: /emg/pattern
      type: emg_interfaces/msg/Patterns
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 200
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_99abea0cb3989113e8787508c12bf79dc807a25008e3e250b7905f80ed27ee08
    message_count: 50
  - topic_metadata:
      name: /emg/features
      type: emg_interfaces/msg/Features
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 200
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_d7836db3bb748950c5af019ee1ccc8b07c6cd4196343444604fc2929cf5b2491
    message_count: 50
  - topic_metadata:
      name: /emg/trigger
      type: emg_interfaces/msg/Trigger
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 200
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_f40ed8b87d1c9bcf8dbe26190632cca8b24dfd75b36c985f91d769e10431571e
    message_count: 1
  - topic_metadata:
      name: /emg/conditioned
      type: emg_interfaces/msg/Conditioned
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 200
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_7e8df15616d2d8a62488dfdb80025a39fa134151c3b669c1ee52db04e9339b73
    message_count: 50
  - topic_metadata:
      name: /emg/envelope
      type: emg_interfaces/msg/Samples
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 200
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_45e6e8ce57b60c1d2ff73018007af41024690fd2c7c5b8b598d2dd09b8082a02
    message_count: 50
  - topic_metadata:
      name: /eog
      type: emg_interfaces/msg/Samples
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 200
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_45e6e8ce57b60c1d2ff73018007af41024690fd2c7c5b8b598d2dd09b8082a02
    message_count: 50
  - topic_metadata:
      name: /eeg
      type: emg_interfaces/msg/Samples
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 200
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_45e6e8ce57b60c1d2ff73018007af41024690fd2c7c5b8b598d2dd09b8082a02
    message_count: 50
  - topic_metadata:
      name: /emg/raw
      type: emg_interfaces/msg/Samples
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 200
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_45e6e8ce57b60c1d2ff73018007af41024690fd2c7c5b8b598d2dd09b8082a02
    message_count: 50
  - topic_metadata:
      name: /hmi/command
      type: emg_interfaces/msg/Command
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 200
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_2f36d3db03d0699a13b8b3e1b8f4860a811c3c5dfaa0e97446eb58d718e4c128
    message_count: 1
  - topic_metadata:
      name: /hmi/fault
      type: emg_interfaces/msg/Fault
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 200
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_2efd56787ddf717aae3cec5593f5e70717bd55e421d977054666a99b39ef0fbb
    message_count: 5
  compression_format: ''
  compression_mode: ''
  relative_file_paths:
  - bag_0.mcap
  files:
  - path: bag_0.mcap
    starting_time:
      nanoseconds_since_epoch: 1797842314717758697
    duration:
      nanoseconds: 3148227161
    message_count: 583
  custom_data: null
  ros_distro: jazzy
