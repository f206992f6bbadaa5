rosbag2_bagfile_information:
  version: 9
  storage_identifier: mcap
  starting_time:
    nanoseconds_since_epoch: 1798892547348305745
  duration:
    nanoseconds: 4484252947
  message_count: 1339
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
      name: /footprint
      type: geometry_msgs/msg/PolygonStamped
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
      type_description_hash: RIHS01_b7cf07932f1523d4b4088075945c1a0141f7cd21da87cc940fc61652e9138b46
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
    message_count: 110
  - topic_metadata:
      name: /hmi/call
      type: std_msgs/msg/Bool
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
      type_description_hash: RIHS01_feb91e995ff9ebd09c0cb3d2aed18b11077585839fb5db80193b62d74528f6c9
    message_count: 1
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
    message_count: 90
  - topic_metadata:
      name: /hmi/status
      type: emg_interfaces/msg/Status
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
      type_description_hash: RIHS01_bbc2b0bf6392f6713be13e25b98d50031679cf91c27ba51fec7475e22a26accc
    message_count: 90
  - topic_metadata:
      name: /hmi/dashboard
      type: emg_interfaces/msg/Dashboard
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
      type_description_hash: RIHS01_430c01f89143cc67ce8cd89186e5108609a1f00db23e772a1820f004368c6241
    message_count: 90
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
    message_count: 19
  - topic_metadata:
      name: /odom
      type: nav_msgs/msg/Odometry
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
      type_description_hash: RIHS01_3cc97dc7fb7502f8714462c526d369e35b603cfc34d946e3f2eda2766dfec6e0
    message_count: 107
  - topic_metadata:
      name: /tf
      type: tf2_msgs/msg/TFMessage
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
      type_description_hash: RIHS01_e369d0f05a23ae52508854b66f6aa0437f3449d652e8cbf22d5abe85d020f087
    message_count: 107
  - topic_metadata:
      name: /scan
      type: sensor_msgs/msg/LaserScan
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
      type_description_hash: RIHS01_64c191398013af96509d518dac71d5164f9382553fce5c1f8cca5be7924bd828
    message_count: 107
  - topic_metadata:
      name: /sim/status
      type: emg_interfaces/msg/SimStatus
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
      type_description_hash: RIHS01_a7707a95cfe21474e38a092433eb86e20749c702e2234a9c012dd12a6298e21e
    message_count: 107
  - topic_metadata:
      name: /tf_static
      type: tf2_msgs/msg/TFMessage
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
      type_description_hash: RIHS01_e369d0f05a23ae52508854b66f6aa0437f3449d652e8cbf22d5abe85d020f087
    message_count: 1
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
    message_count: 62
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
    message_count: 62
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
    message_count: 62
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
    message_count: 63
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
    message_count: 63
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
    message_count: 63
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
    message_count: 63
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
    message_count: 63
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
      nanoseconds_since_epoch: 1798892547348305745
    duration:
      nanoseconds: 4484252947
    message_count: 1339
  custom_data: null
  ros_distro: jazzy
